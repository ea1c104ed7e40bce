package dev.engineruntime.internal.model;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Why an activation ended badly. It is made on the thread that saw the failure, because reading an exception runs a module's code.
 *
 * @param incurable whether {@code give-up-on} names it
 */
public record FailureCause(
        EngineFailure.Kind kind,
        @Nullable String exceptionType,
        @Nullable String message,
        @Nullable Throwable thrown,
        boolean incurable) {

    /** A class whose first use meets a full heap or a full stack can stay unusable, so a failure must not be that use. */
    public static void prepare() {
        Throwable sample = new IllegalStateException("password=sample");
        Throwables.chain(sample).forEach(link -> Text.message(Throwables.describe(link) + kindOf(link)));
    }

    public static FailureCause of(Throwable thrown, ModuleSettings settings) {
        String message = Throwables.message(thrown);
        boolean incurable = false;
        for (Throwable link : settings.giveUpOn().isEmpty() ? List.<Throwable>of() : Throwables.chain(thrown)) {
            incurable |= isGivenUpOn(link, settings);
        }
        return new FailureCause(
                kindOf(thrown),
                thrown.getClass().getName(),
                message == null ? null : Text.message(message),
                thrown,
                incurable);
    }

    /** For an exception that could not be read. It calls none of the exception's methods, so a decision may use it. */
    public static FailureCause unread(Throwable thrown, ModuleSettings settings) {

        return new FailureCause(
                kindOf(thrown), thrown.getClass().getName(), null, thrown, isGivenUpOn(thrown, settings));
    }

    /** A timeout, whose stack trace shows where the given job was waiting. */
    public static FailureCause timedOut(String message, @Nullable Job job) {
        return timedOutAt(message, job == null ? new StackTraceElement[0] : job.stack());
    }

    public static FailureCause timedOutAt(String message, StackTraceElement[] stack) {
        String cut = Text.cut(message);
        TimeoutException timeout = new TimeoutException(cut);
        timeout.setStackTrace(stack);
        return new FailureCause(EngineFailure.Kind.TIMED_OUT, TimeoutException.class.getName(), cut, timeout, false);
    }

    public FailureCause asUnhealthy() {
        return new FailureCause(EngineFailure.Kind.UNHEALTHY, exceptionType, message, thrown, incurable);
    }

    // No lambda, because linking one is the kind of first use that prepare() is there to avoid.
    private static boolean isGivenUpOn(Throwable thrown, ModuleSettings settings) {
        for (Class<? extends Throwable> type : settings.giveUpOn()) {
            if (type.isInstance(thrown)) {
                return true;
            }
        }
        return false;
    }

    private static EngineFailure.Kind kindOf(Throwable thrown) {
        return thrown instanceof Error ? EngineFailure.Kind.FATAL : EngineFailure.Kind.FAILED;
    }
}
