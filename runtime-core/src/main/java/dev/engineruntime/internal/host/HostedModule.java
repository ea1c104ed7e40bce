package dev.engineruntime.internal.host;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A host's own module, such as a child process, which needs to know more than an application's does. */
public abstract class HostedModule implements EngineModule {

    protected abstract void onStart(Context context) throws Exception;

    protected abstract void onStop(Context context) throws Exception;

    /** Why this module cannot take the command at all, or {@code null}. It is asked on the caller's thread. */
    public @Nullable CommandRefusedException objection(Command.Action action, String id) {
        return action == Command.Action.TRIGGER ? notAJob(id) : null;
    }

    /**
     * Runs the job now. It is called on the caller's thread, and only where there was no objection.
     *
     * @throws CommandRefusedException if it cannot run now
     */
    public void trigger(String id) {
        throw notAJob(id);
    }

    public static CommandRefusedException notAJob(String id) {
        return new CommandRefusedException(
                CommandRefusedException.Reason.NOT_A_JOB,
                "Module '" + id + "' is no adopted job, so it has no run to trigger.");
    }

    @Override
    public final void start(ModuleContext context) throws Exception {
        onStart((Context) context);
    }

    @Override
    public final void stop(ModuleContext context) throws Exception {
        onStop((Context) context);
    }

    /** Every context that the runtime makes is one. */
    public interface Context extends ModuleContext {

        /** Whether an operator asked for this start, which then also starts what was off on purpose. */
        boolean isCommanded();

        /** Whether the stop is the whole runtime's, rather than that of this module or its scope. */
        boolean isRuntimeStopping();

        Duration stopTimeout();

        @Nullable
        Duration runTimeout();

        /** As {@link #fail}, with a failure of the kind {@code timed-out} that shows where the work waits. */
        void timedOut(String message, StackTraceElement[] stack);

        /** Gives the stop one more {@code stop-timeout} when the present one ends, unless the runtime is stopping. */
        void prolongStop();
    }
}
