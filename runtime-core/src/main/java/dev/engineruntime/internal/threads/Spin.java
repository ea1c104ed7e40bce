package dev.engineruntime.internal.threads;

import java.util.function.BooleanSupplier;

/**
 * A short wait before a thread parks. Most hooks return within microseconds, and waking a parked thread takes tens of
 * them, twice per hook. It yields, so it does not hold up the thread that it waits for on a busy or single core.
 */
final class Spin {

    private static final long NANOS = 30_000;

    private Spin() {}

    static boolean until(BooleanSupplier condition) {
        long began = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - began > NANOS) {
                return false;
            }
            yieldCore();
        }
        return true;
    }

    @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on it.
    private static void yieldCore() {
        Thread.yield();
    }
}
