package dev.engineruntime.internal.host;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The time for which this process has really run: {@link System#nanoTime()} without the pauses of the whole JVM, such as
 * a frozen container, a long collection or a breakpoint. Every limit on somebody's work is measured with it.
 *
 * <p>A thread ticks ten times a second for as long as anything has {@linkplain #retain retained} the clock. Of a longer
 * gap between two ticks, only the first 200 ms count. Reading takes no lock and no memory.
 */
public final class RunningTime {
    private static final long TICK_NANOS = 100_000_000;
    private static final long LONGEST_GAP_NANOS = 2 * TICK_NANOS;

    private static volatile long lastTick = System.nanoTime();
    private static volatile long paused;
    private static volatile @Nullable Thread ticker;

    @GuardedBy("RunningTime.class")
    private static int users;

    private RunningTime() {}

    /** Monotonic, and only good for differences. */
    public static long nanoTime() {
        long pausedBefore = paused;
        long real = System.nanoTime();
        // After a pause, this reader may be running before the ticker is.
        return real - lastTick > LONGEST_GAP_NANOS || paused != pausedBefore ? tick() : real - pausedBefore;
    }

    /** The running time since an earlier {@link #nanoTime}. */
    public static Duration since(long earlier) {
        return Duration.ofNanos(nanoTime() - earlier);
    }

    /** The sum of all pauses so far. */
    public static long pausedNanos() {
        if (System.nanoTime() - lastTick > LONGEST_GAP_NANOS) {
            tick();
        }
        return paused;
    }

    /** Makes the clock notice pauses until the matching {@link #release}. It never throws. */
    public static synchronized void retain() {
        users++;
        if (ticker == null) {
            tick();
            try {
                // Looking a class up takes memory, so the ticker's calls are made once while there is some.
                LockSupport.parkNanos(0);
                Thread thread = new Thread(null, RunningTime::keepTicking, "engine-clock", 0, false);
                thread.setDaemon(true);
                ticker = thread;
                thread.start();
            } catch (OutOfMemoryError noThread) {
                // Until a later call finds a thread, running time is real time.
                ticker = null;
            }
        }
    }

    public static synchronized void release() {
        if (--users == 0) {
            Thread leaving = ticker;
            ticker = null;
            LockSupport.unpark(leaving);
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Only this method writes, under the lock.
    private static synchronized long tick() {
        long real = System.nanoTime();
        if (ticker != null) {
            paused += Math.max(0, real - lastTick - LONGEST_GAP_NANOS);
        }
        lastTick = real;
        return real - paused;
    }

    // It allocates nothing, so a full heap cannot end it.
    private static void keepTicking() {
        while (Thread.currentThread().equals(ticker)) {
            Thread.interrupted();
            LockSupport.parkNanos(TICK_NANOS);
            tick();
        }
    }
}
