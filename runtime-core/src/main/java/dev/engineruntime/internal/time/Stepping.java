package dev.engineruntime.internal.time;

import java.util.concurrent.Future;

/** The runtime's side of a {@link SteppedClock}, kept apart so that the public test clock does not show it. */
public final class Stepping {

    private Stepping() {}

    public static void attach(SteppedClock clock, Runnable awaitRest) {
        clock.restWaits.add(awaitRest);
    }

    public static void detach(SteppedClock clock, Runnable awaitRest) {
        clock.restWaits.remove(awaitRest);
    }

    public static void runWhileStalled(SteppedClock clock, Future<?> command, boolean closing)
            throws InterruptedException {
        clock.runWhileStalled(command, closing);
    }
}
