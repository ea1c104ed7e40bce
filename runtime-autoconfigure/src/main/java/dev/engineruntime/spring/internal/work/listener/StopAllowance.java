package dev.engineruntime.spring.internal.work.listener;

import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.internal.watch.Listening;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** The time that a library's own limits give one stop, for {@link Listening#isFinishing}. */
public final class StopAllowance {

    /** Added for the steps of a stop that the library's timeouts do not cover. */
    private static final Duration MARGIN = Duration.ofSeconds(5);

    private static final Duration LONGEST = Duration.ofDays(1);

    private volatile long endsAt = RunningTime.nanoTime();

    public void begin(Duration limit) {
        endsAt = RunningTime.nanoTime()
                + (limit.compareTo(LONGEST) < 0 ? limit : LONGEST).plus(MARGIN).toNanos();
    }

    public boolean hasTimeLeft() {
        return endsAt - RunningTime.nanoTime() > 0;
    }

    /** Waits until the condition holds or the time is up, and returns whether it holds. */
    public boolean await(BooleanSupplier stopped) throws InterruptedException {
        while (!stopped.getAsBoolean()) {
            if (!hasTimeLeft()) {
                return false;
            }
            Thread.sleep(10);
        }
        return true;
    }
}
