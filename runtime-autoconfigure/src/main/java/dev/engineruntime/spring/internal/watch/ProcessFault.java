package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.spring.BackgroundWork;

/**
 * Work whose death no restart cures, such as a deadlock. It is adopted only where it is named. It is then required, and
 * is given up on when it is found dead twice in a row, which ends liveness.
 */
public interface ProcessFault extends BackgroundWork.Adoptable {

    @Override
    default void start() {
        // There is nothing to start.
    }

    @Override
    default void stop() {
        // There is nothing to stop.
    }
}
