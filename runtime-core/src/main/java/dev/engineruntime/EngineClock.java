package dev.engineruntime;

import java.time.Duration;
import java.time.Instant;

/**
 * The source of all time in a runtime. In Spring, a bean of this type replaces the system's clock.
 *
 * <p>It is called from many threads at once. No method may block or throw: one that blocks stalls the engine, and one
 * that throws breaks it.
 */
public interface EngineClock {

    /** Monotonic, as {@link System#nanoTime()} is. Windows run on it, and so do timeouts, less any pauses of the JVM. */
    long nanoTime();

    /** Used only for the times in reports. */
    Instant instant();

    /** Runs a short task after the delay, and never from within this call. */
    Scheduled schedule(Duration delay, Runnable task);

    /** A task that may not have run yet. */
    @FunctionalInterface
    interface Scheduled {

        /** Keeps the task from running, if it has not begun. It may be called at any time, and more than once. */
        void cancel();
    }
}
