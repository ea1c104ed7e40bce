package dev.engineruntime.spring.internal.work.listener;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.WorkCondition;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Tells when a poll or read keeps failing. Most libraries say nothing of an attempt that succeeds with no message, so
 * the failures also count as over when the next one is clearly overdue.
 */
public final class RepeatedFailure {
    private static final int IN_A_ROW = 3;
    private static final long LEAST_QUIET_NANOS = TimeUnit.SECONDS.toNanos(3);

    /** A longer gap starts the count again. It is above the minute that clients usually allow one attempt. */
    private static final long LONGEST_GAP_NANOS = TimeUnit.SECONDS.toNanos(90);

    private volatile int count;

    @GuardedBy("this")
    private @Nullable Throwable cause;

    @GuardedBy("this")
    private long failedAt;

    @GuardedBy("this")
    private long gap;

    @SuppressWarnings("NonAtomicVolatileUpdate") // It is volatile only so that a success needs no lock.
    public synchronized void failed(@Nullable Throwable thrown) {
        long now = RunningTime.nanoTime();
        gap = now - failedAt;
        count = gap > LONGEST_GAP_NANOS ? 1 : Math.min(IN_A_ROW, count + 1);
        failedAt = now;
        cause = thrown;
    }

    public void succeeded() {
        if (count != 0) {
            count = 0;
        }
    }

    /** Returns {@code null} unless the failures go on. */
    public synchronized @Nullable WorkCondition failing(String reason) {
        boolean goesOn = count >= IN_A_ROW && RunningTime.nanoTime() - failedAt < 2 * gap + LEAST_QUIET_NANOS;
        return goesOn ? WorkCondition.failing(reason, cause) : null;
    }
}
