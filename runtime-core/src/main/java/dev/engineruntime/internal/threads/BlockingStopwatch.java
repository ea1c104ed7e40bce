package dev.engineruntime.internal.threads;

import dev.engineruntime.internal.loop.Stopwatch;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/** A stopwatch whose {@link #pause} parks the calling thread. */
public final class BlockingStopwatch implements Stopwatch {
    private static final long PAUSE_NANOS = 100_000;

    private final LongSupplier nanoTime;
    private final long began;
    private boolean interrupted;

    public BlockingStopwatch(LongSupplier nanoTime) {
        this.nanoTime = nanoTime;
        this.began = nanoTime.getAsLong();
    }

    @Override
    public long elapsed() {
        return nanoTime.getAsLong() - began;
    }

    @Override
    public void pause() {
        interrupted |= Thread.interrupted();
        LockSupport.parkNanos(PAUSE_NANOS);
    }

    /** Sets the thread's interrupt flag again, if a pause has cleared it. */
    public void restoreInterrupt() {
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
