package dev.engineruntime.spring.internal.work.jms;

import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.watch.Stacks;
import jakarta.jms.JMSException;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.JmsException;
import org.springframework.jms.listener.SimpleMessageListenerContainer;
import org.springframework.jms.support.destination.DestinationResolver;

/**
 * The simple container tries to reconnect once, and tells nobody how that went. But it resolves its destination for
 * each new consumer, so a lost connection that no resolving follows has left it with none.
 */
final class SimpleRecovery extends Recovery {

    private final SimpleMessageListenerContainer container;
    private volatile @Nullable Loss loss;

    SimpleRecovery(SimpleMessageListenerContainer container) {
        super(container);
        this.container = container;
        DestinationResolver own = container.getDestinationResolver();
        container.setDestinationResolver((session, name, topic) -> {
            var destination = own.resolveDestinationName(session, name, topic);
            loss = null;
            return destination;
        });
    }

    @Override
    WorkCondition condition() {
        Loss last = loss;
        if (!container.isRunning()) {
            return OFF;
        }
        if (container.getDestinationName() == null) {
            return WorkCondition.ok("Its destination is not given by name, so a lost connection is not seen");
        }
        if (last != null && isRecovering(last.thread())) {
            return WorkCondition.degraded("It is reconnecting");
        }
        return last != null && last.equals(loss)
                ? WorkCondition.dead("It lost its connection, and has no consumer left", last.cause())
                : WorkCondition.ok();
    }

    @Override
    boolean onException(JMSException failure) {
        if (failure instanceof Reconnect) {
            return false;
        }
        // What a handler or a commit throws comes here too, and costs no consumer.
        if (container.getDestinationName() != null && isRecovering(Thread.currentThread())) {
            loss = new Loss(failure, Thread.currentThread());
        }
        return true;
    }

    // Only its own recovery makes it forget the old consumers: a stop keeps them, and so does a shutdown.
    @Override
    void start() throws JMSException {
        if (loss != null) {
            container.setRecoverOnException(true);
            container.onException(new Reconnect());
        }
        container.start();
        Loss still = loss;
        if (still != null) {
            throw still.cause();
        }
    }

    @Override
    void stop() {
        try {
            container.stop();
        } catch (JmsException onDeadConnection) {
            if (loss == null) {
                throw onDeadConnection;
            }
        }
    }

    private static boolean isRecovering(Thread thread) {
        return Stacks.mayBeIn(thread, SimpleMessageListenerContainer.class.getName(), "onException");
    }

    private record Loss(JMSException cause, Thread thread) {}

    private static final class Reconnect extends JMSException {

        private static final long serialVersionUID = 1L;

        Reconnect() {
            super("The connection is lost, and the engine is restarting the listener");
        }
    }
}
