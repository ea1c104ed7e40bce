package dev.engineruntime.internal.threads;

import dev.engineruntime.internal.loop.Stopwatch;
import java.util.concurrent.locks.LockSupport;

/** Real time, less the pauses of the whole JVM: of a long gap between two readings, only a part counts. */
public final class AwakeStopwatch implements Stopwatch {

    private static final long PAUSE_NANOS = 100_000;

    private final long longestGap;
    private long lastReading = System.nanoTime();
    private long elapsed;
    private boolean interrupted;

    /** Takes the longest time that its thread waits between two readings. */
    public AwakeStopwatch(long readingIntervalNanos) {
        this.longestGap = 2 * readingIntervalNanos;
    }

    @Override
    public long elapsed() {
        long now = System.nanoTime();
        elapsed += Math.min(now - lastReading, longestGap);
        lastReading = now;
        return elapsed;
    }

    @Override
    public void pause() {
        interrupted |= Thread.interrupted();
        LockSupport.parkNanos(PAUSE_NANOS);
    }

    /** Whether a pause has taken an interrupt, which the caller then owes to its thread. */
    public boolean tookInterrupt() {
        return interrupted;
    }
}
