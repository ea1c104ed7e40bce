package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkCondition;
import java.util.Comparator;

/** What a built-in message listener can tell the engine beyond {@link BackgroundWork}. */
public interface Listening extends BackgroundWork.Adoptable {

    /** Orders the conditions of a listener's parts, so that the first stands for the whole. */
    Comparator<WorkCondition> WORST_FIRST = Comparator.comparingInt(condition -> switch (condition.status()) {
        case DEAD -> 0;
        case SLOW -> 1;
        case FAILING -> 2;
        case DEGRADED -> 3;
        case UNKNOWN -> StopWitness.ifMeantToRun(condition).equals(condition) ? 5 : 4;
        case OK -> 6;
        case OFF -> 7;
    });

    /** Called in every poll. It installs each hook once, and again only if the application has replaced it. */
    default void keepHooksInPlace() {}

    /** Whether it is a {@code @KafkaListener} or a {@code @JmsListener}, which {@code engine.adopt.listeners} means. */
    default boolean isKafkaOrJmsEndpoint() {
        return false;
    }

    /** Whether it is off but still connected, so that a stop has something to do. */
    default boolean isStillConnected() {
        return false;
    }

    /** Whether a stop in progress is still within the library's own timeouts, and so not stuck. It must not block. */
    default boolean isFinishing() {
        return false;
    }
}
