package dev.engineruntime.spring.internal.threads;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where one thread was at one moment.
 *
 * @param waitingAt the innermost line of the application's own code, if the stack has one
 */
public record Whereabouts(
        String threadName,
        List<StackTraceElement> stack,
        @Nullable String waitingAt,
        WaitingFor waitingFor) {

    /** An exception that is never thrown. It is how a log shows a stack. */
    public Throwable forLog() {
        Throwable shown = new ThreadStack("Where thread '" + threadName + "' is now");
        shown.setStackTrace(stack.toArray(StackTraceElement[]::new));
        return shown;
    }

    /** The class and method of {@link #waitingAt}, as {@code engine.watch.ignore} takes them. */
    public @Nullable String method() {
        return waitingAt == null ? null : waitingAt.substring(0, waitingAt.lastIndexOf('('));
    }

    private static final class ThreadStack extends Exception {
        ThreadStack(String message) {
            super(message);
        }
    }
}
