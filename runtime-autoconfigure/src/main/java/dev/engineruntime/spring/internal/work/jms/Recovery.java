package dev.engineruntime.spring.internal.work.jms;

import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.watch.StopWitness;
import jakarta.jms.JMSException;
import org.springframework.jms.listener.MessageListenerContainer;

/** How one sort of container loses its consumers, and gets them back. By itself it knows only whether one runs. */
class Recovery {

    final StopWitness witness = new StopWitness();
    private final MessageListenerContainer container;

    Recovery(MessageListenerContainer container) {
        this.container = container;
    }

    WorkCondition condition() {
        return witness.isRunning(container.isRunning())
                ? WorkCondition.unknown("It says that it runs, and this sort of container shows nothing else")
                : witness.offOr(WorkCondition.unknown("It has stopped, and this sort of container does not say why"));
    }

    /** Takes what the container tells its exception listener, and returns whether the application's should hear it. */
    boolean onException(JMSException failure) {
        return true;
    }

    void start() throws JMSException {
        container.start();
    }

    void stop() {
        container.stop();
    }

    /** Whether a consumer may yet be handed a message, after the stop. */
    boolean isReceiving() {
        return false;
    }
}
