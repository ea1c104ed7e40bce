package dev.engineruntime.spring.internal.work.jms;

import dev.engineruntime.spring.WorkCondition;
import jakarta.jms.JMSException;
import org.springframework.jms.listener.MessageListenerContainer;

/** How one sort of container loses its consumers, and gets them back. By itself it knows only whether one runs. */
class Recovery {

    static final WorkCondition OFF = WorkCondition.off("It has not been started, or was stopped on purpose");

    private final MessageListenerContainer container;

    Recovery(MessageListenerContainer container) {
        this.container = container;
    }

    WorkCondition condition() {
        return container.isRunning() ? WorkCondition.ok("This sort of container shows only whether it runs") : OFF;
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
