package dev.engineruntime.spring.internal.work.jms;

import dev.engineruntime.spring.WorkRuns;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageListener;
import jakarta.jms.Session;
import org.springframework.jms.listener.AbstractMessageListenerContainer;
import org.springframework.jms.listener.SessionAwareMessageListener;

/** Wraps a container's listener to record its runs, since JMS has no interceptors. The wrapper is of the same sort. */
final class RecordingListeners {

    private RecordingListeners() {}

    @SuppressWarnings("unchecked")
    static void wrap(AbstractMessageListenerContainer container, WorkRuns runs) {
        Object listener = container.getMessageListener();

        if (listener instanceof SessionAwareMessageListener<?> aware) {
            container.setMessageListener(new WithSession((SessionAwareMessageListener<Message>) aware, runs));
        } else if (listener instanceof MessageListener plain) {
            container.setMessageListener(new Plain(plain, runs));
        }
    }

    private record WithSession(SessionAwareMessageListener<Message> own, WorkRuns runs)
            implements SessionAwareMessageListener<Message> {

        @Override
        public void onMessage(Message message, Session session) throws JMSException {
            WorkRuns.Run run = runs.begin();
            try {
                own.onMessage(message, session);
                run.succeeded();
            } catch (Throwable thrown) {
                run.failed(thrown);
                throw thrown;
            }
        }
    }

    private record Plain(MessageListener own, WorkRuns runs) implements MessageListener {

        @Override
        public void onMessage(Message message) {
            WorkRuns.Run run = runs.begin();
            try {
                own.onMessage(message);
                run.succeeded();
            } catch (Throwable thrown) {
                run.failed(thrown);
                throw thrown;
            }
        }
    }
}
