package dev.engineruntime.internal.threads;

import java.lang.ref.SoftReference;

/**
 * Keeps decisions away from a full heap. A decision allocates, and one that fails halfway breaks the engine.
 *
 * <p>The JVM clears every soft reference before it throws an {@code OutOfMemoryError}. So while the reserve is there,
 * the heap has room for a decision, and once it is gone, decisions wait until a new one has lasted for a moment. All
 * runtimes in a JVM share it.
 */
final class HeapReserve {

    /** About one region of G1, which has no use for less. */
    private static final int BYTES =
            (int) Math.min(32 << 20, Math.max(1 << 20, Runtime.getRuntime().maxMemory() / 2048));

    private static final long TRIAL_NANOS = 100_000_000;

    private static volatile SoftReference<byte[]> reserve = new SoftReference<>(new byte[BYTES]);
    private static volatile long trialEnds = System.nanoTime();

    private HeapReserve() {}

    /** Throws an {@code OutOfMemoryError} while there is no room for a new reserve. */
    static boolean hasRoom() {
        if (reserve.get() == null) {
            SoftReference<byte[]> renewed = new SoftReference<>(new byte[BYTES]);
            trialEnds = System.nanoTime() + TRIAL_NANOS;
            reserve = renewed;
        }
        return System.nanoTime() - trialEnds >= 0;
    }
}
