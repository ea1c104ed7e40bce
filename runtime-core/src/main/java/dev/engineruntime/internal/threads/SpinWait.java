package dev.engineruntime.internal.threads;

import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * A short wait before a thread parks. Most hooks return within microseconds, and waking a parked thread takes tens of
 * them, twice per hook. It yields, so it does not hold up the thread that it waits for on a single core.
 *
 * <p>On a busy machine, a yield gives away a whole time slice, while a parked thread is woken ahead of the others. So
 * after repeated slow yields, nobody spins for a while.
 */
final class SpinWait {

    private static final long NANOS = 30_000;
    private static final long SLOW_YIELD_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long LONGEST_BREAK_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    /** Keeps slow yields to about a tenth of the time. */
    private static final int BREAK_PER_YIELD = 10;

    private static volatile long resumesAt = System.nanoTime();

    private SpinWait() {}

    static boolean until(BooleanSupplier condition) {
        long began = System.nanoTime();
        for (long now = began; !condition.getAsBoolean(); ) {
            if (now - began > NANOS || now - resumesAt < 0) {
                return false;
            }
            long before = now;
            yieldCore();
            now = System.nanoTime();
            if (now - before > SLOW_YIELD_NANOS) {
                // A single slow yield may be a pause of the whole JVM, so only a second one turns spinning off.
                boolean again = before - resumesAt >= 0 && before - resumesAt < LONGEST_BREAK_NANOS / 4;
                resumesAt = now + (again ? Math.min(LONGEST_BREAK_NANOS, BREAK_PER_YIELD * (now - before)) : 0);
            }
        }
        return true;
    }

    @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on it.
    private static void yieldCore() {
        Thread.yield();
    }
}
