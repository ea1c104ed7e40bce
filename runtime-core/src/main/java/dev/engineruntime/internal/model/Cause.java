package dev.engineruntime.internal.model;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Why a run ended badly. It is made on the thread that saw the failure, because reading an exception runs user code.
 *
 * @param incurable whether {@code give-up-on} names it
 */
public record Cause(
        EngineFailure.Kind kind,
        @Nullable String exceptionType,
        @Nullable String message,
        @Nullable Throwable thrown,
        boolean incurable) {

    public static Cause of(Throwable thrown, ModuleSettings settings) {
        String message = Throwables.message(thrown);
        boolean incurable = !settings.giveUpOn().isEmpty()
                && Throwables.chain(thrown).stream()
                        .anyMatch(link -> settings.giveUpOn().stream().anyMatch(type -> type.isInstance(link)));
        return new Cause(
                thrown instanceof Error ? EngineFailure.Kind.FATAL : EngineFailure.Kind.FAILED,
                thrown.getClass().getName(),
                message == null ? null : Text.message(message),
                thrown,
                incurable);
    }

    /** A timeout, whose stack trace shows where the given job was waiting. */
    public static Cause timedOut(String message, @Nullable Job job) {
        String cut = Text.cut(message);
        TimeoutException timeout = new TimeoutException(cut);
        timeout.setStackTrace(job == null ? new StackTraceElement[0] : job.stack());
        return new Cause(EngineFailure.Kind.TIMED_OUT, TimeoutException.class.getName(), cut, timeout, false);
    }

    public Cause asUnhealthy() {
        return new Cause(EngineFailure.Kind.UNHEALTHY, exceptionType, message, thrown, incurable);
    }
}
