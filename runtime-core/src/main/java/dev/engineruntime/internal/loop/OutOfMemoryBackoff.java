package dev.engineruntime.internal.loop;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.locks.LockSupport;

/** Waits out a full heap, in ways that need no memory themselves. */
public final class OutOfMemoryBackoff {

    private static final long PAUSE_NANOS = 50_000_000;

    private OutOfMemoryBackoff() {}

    /** Loads the classes that {@link #pause} needs. Call it early, because loading a class takes memory too. */
    public static void prepare() {
        requireNonNull(OutOfMemoryError.class);
        requireNonNull(Thread.currentThread());
        LockSupport.parkNanos(0);
    }

    /** Waits a moment. It clears the interrupt flag, so it suits only the runtime's own threads between jobs. */
    public static void pause() {
        Thread.interrupted();
        LockSupport.parkNanos(PAUSE_NANOS);
    }

    /** Runs work that is safe to repeat, until the heap has room for it. */
    public static void retryUntilDone(Runnable work) {
        while (true) {
            try {
                work.run();
                return;
            } catch (OutOfMemoryError stillFull) {
                pause();
            }
        }
    }
}
