package dev.engineruntime.internal.threads;

import dev.engineruntime.internal.host.RunningTime;
import java.lang.ref.SoftReference;
import java.util.concurrent.TimeUnit;

/**
 * Keeps decisions away from a full heap, because a decision that runs out of memory halfway breaks the engine.
 *
 * <p>The JVM clears every soft reference before it throws an {@code OutOfMemoryError}, so one that has gone is a warning.
 * It must do no harm itself. So it is small enough to fit into any heap that the application survives, and it delays
 * decisions only briefly, because ZGC also clears soft references when a heap is merely busy.
 */
final class HeapCanary {
    private static final int BYTES = 64 << 10;
    private static final long TRIAL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long LONGEST_DELAY_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** A canary that is lost sooner than this after the last belongs to the same shortage. */
    private static final long SAME_SHORTAGE_NANOS = TimeUnit.SECONDS.toNanos(2);

    private SoftReference<byte[]> canary = new SoftReference<>(new byte[BYTES]);
    private long renewedAt = RunningTime.nanoTime() - SAME_SHORTAGE_NANOS;
    private long delayEnds = renewedAt;

    /**
     * Replaces a canary that was lost, and says whether decisions should wait until the new one has lasted a moment.
     *
     * @throws OutOfMemoryError while there is no room for one
     */
    boolean renewAndAskForDelay() {
        long now = RunningTime.nanoTime();
        if (canary.get() == null) {
            long endOfEarlierDelay = delayEnds;
            // This stays in force if the allocation throws: a heap that was really full gets a whole delay afterwards.
            delayEnds = now + LONGEST_DELAY_NANOS;
            boolean sameShortage = now - renewedAt < SAME_SHORTAGE_NANOS;
            canary = new SoftReference<>(new byte[BYTES]);
            renewedAt = now;
            delayEnds = sameShortage ? endOfEarlierDelay : delayEnds;
        }
        return now - renewedAt < TRIAL_NANOS && now - delayEnds < 0;
    }
}
