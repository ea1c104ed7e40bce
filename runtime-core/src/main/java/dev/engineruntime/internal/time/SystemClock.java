package dev.engineruntime.internal.time;

import dev.engineruntime.EngineClock;
import java.time.Duration;
import java.time.Instant;

/** Real time. It has no thread: the loop and each sleeper wait for it by parking. */
public final class SystemClock implements EngineClock {

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    @Override
    public Instant instant() {
        return Instant.now();
    }

    @Override
    public Scheduled schedule(Duration delay, Runnable task) {
        throw new UnsupportedOperationException("The system's clock needs no alarms");
    }
}
