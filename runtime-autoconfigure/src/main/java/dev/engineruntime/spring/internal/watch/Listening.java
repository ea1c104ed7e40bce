package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.spring.BackgroundWork;

/** What a built-in listener can tell the engine beyond the public seam. */
public interface Listening extends BackgroundWork.Adoptable {

    /** Whether it is a {@code @KafkaListener} or a {@code @JmsListener}, which {@code engine.adopt.listeners} means. */
    default boolean isKafkaOrJmsEndpoint() {
        return false;
    }

    /** Whether it is off but still connected, so that a stop has something to do. */
    default boolean isPaused() {
        return false;
    }

    /** Whether a stop in progress is still within the library's own limits, so that it is not stuck. It must not block. */
    default boolean isFinishing() {
        return false;
    }
}
