package dev.engineruntime.internal.time;

import java.time.Duration;

/** The runtime's side of a {@link SteppedClock}, kept apart so that the public test clock does not show it. */
public final class SteppedClockAccess {

    /** How often a blocked command calls {@link #runIfStalled}, and how far the clock then moves. */
    public static final Duration PACE = Duration.ofMillis(20);

    private SteppedClockAccess() {}

    /** Makes each step of the clock wait for a runtime. Returns what undoes that. */
    public static Runnable attach(SteppedClock clock, Runnable awaitQuiescence) {
        clock.quiescenceWaits.add(awaitQuiescence);
        return () -> clock.quiescenceWaits.remove(awaitQuiescence);
    }

    public static void runIfStalled(SteppedClock clock, long waitedNanos, boolean closing) {
        clock.runIfStalled(waitedNanos, closing);
    }

    public static long pausedNanos(SteppedClock clock) {
        return clock.paused.get();
    }
}
