package dev.engineruntime.spring.internal.work.jms;

import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.watch.StopWitness;
import jakarta.jms.JMSException;
import org.springframework.jms.listener.MessageListenerContainer;

/** Detects and cures a container's loss of its consumers. This base class can only tell whether it runs. */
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

    /** Notes an exception that the container reports. Returns whether to pass it to the application's listener. */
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
