package dev.engineruntime.internal.run;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.ModuleTask;
import dev.engineruntime.internal.host.HostedModule;
import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.Run;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The context of one run. Its methods run on the module's threads, so they hand over and touch no model state. */
public final class RunContext implements HostedModule.Context {

    private static final ThreadLocal<@Nullable RunContext> TASK_OF = new ThreadLocal<>();

    private final Kernel kernel;
    private final Runs runs;
    private final Run run;
    private final FailureReport failures;

    /** Which call of {@code initialize} this is the context of, or zero for that of a start. */
    private final int initialization;

    RunContext(Kernel kernel, Runs runs, Run run) {
        this.kernel = kernel;
        this.runs = runs;
        this.run = run;
        this.initialization =
                run.stage() == Run.Stage.INITIALIZING ? run.slot().instance().initializations() : 0;
        this.failures = new FailureReport(kernel.loop(), run.slot().settings()) {
            @Override
            protected void deliver(Cause cause) {
                if (initialization == 0) {
                    runs.failed(run, cause);
                } else {
                    runs.instanceFailed(run.slot(), initialization, cause);
                }
            }
        };
    }

    @Override
    public String id() {
        return run.slot().id();
    }

    @Override
    public void run(String name, ModuleTask task) {
        launch(name, task, true);
    }

    @Override
    public void runOnce(String name, ModuleTask task) {
        launch(name, task, false);
    }

    @Override
    public void fail(Throwable thrown) {
        requireNonNull(thrown, "cause");
        if (initialization != 0 || !isStopping()) {
            failures.send(thrown, false);
        }
    }

    @Override
    public void heartbeat() {
        run.signal().beat(kernel.loop().readRunningTime());
    }

    @Override
    public boolean isStopping() {
        return run.signal().isRaised();
    }

    @Override
    public boolean isRuntimeStopping() {
        return run.signal().isByRuntime();
    }

    @Override
    public boolean isCommanded() {
        return run.isCommanded();
    }

    @Override
    public Duration stopTimeout() {
        return run.slot().settings().stopTimeout();
    }

    @Override
    public @Nullable Duration runTimeout() {
        return run.slot().settings().runTimeout();
    }

    @Override
    public void timedOut(String message, StackTraceElement[] stack) {
        Cause cause = Cause.timedOutAt(Text.message(message), stack);
        kernel.loop().post(() -> runs.failed(run, cause));
    }

    @Override
    public void prolongStop() {
        run.signal().wishForTime();
    }

    @Override
    public boolean sleep(Duration duration) {
        if (isStopping() || duration.isZero() || duration.isNegative()) {
            return !isStopping();
        }
        Nap.take(kernel.clock(), run.signal(), duration);
        if (!Thread.currentThread().isInterrupted()) {
            return !isStopping();
        }
        // A task that went on would spin. Others who sleep here, such as a check, may be interrupted freely.
        if (equals(TASK_OF.get())) {
            fail(new InterruptedException());
        }
        return false;
    }

    private void launch(String name, ModuleTask task, boolean lasting) {
        requireNonNull(name, "name");
        requireNonNull(task, "task");
        if (initialization != 0) {
            throw new IllegalStateException("Module '" + id() + "' cannot run a task in initialize. Run it in start.");
        }
        if (!isStopping()) {
            kernel.loop().post(() -> runs.startTask(run, name, () -> runTask(name, task, lasting), lasting));
        }
    }

    private void runTask(String name, ModuleTask task, boolean lasting) {
        try {
            TASK_OF.set(this);
            task.run(this);
            if (lasting && Thread.interrupted()) {
                throw new InterruptedException("Task '" + name + "' ended on an interrupt that nobody asked for");
            }
        } catch (Throwable thrown) {
            // Not left to the job's result, which an exception that blocks when it is read would hold up for good.
            if (!isStopping()) {
                failures.send(thrown, true);
            }
        } finally {
            TASK_OF.remove();
        }
    }
}
