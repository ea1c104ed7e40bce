package dev.engineruntime.spring.internal.story;

import java.util.concurrent.TimeUnit;

/**
 * Gives the numbers by which stories are sorted. They are milliseconds since the epoch for as long as the wall clock is
 * right. But they never go back, and they begin after the highest that any story in the directory has.
 */
final class OrderClock {
    private final long began = System.nanoTime();
    private long origin = System.currentTimeMillis();

    long now() {
        return origin + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began);
    }

    void advancePast(long seen) {
        origin += Math.max(0, seen + 1 - now());
    }
}
