package dev.engineruntime.spring.internal.work.jms;

import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.watch.StopWitness;
import jakarta.jms.JMSException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.JmsException;
import org.springframework.jms.listener.SimpleMessageListenerContainer;
import org.springframework.jms.support.destination.DestinationResolver;

/**
 * The simple container tries to reconnect once, and does not report the result. It resolves its destination for each
 * new consumer, though, so if no resolution follows a lost connection, it has no consumer. Whether the broker then
 * refused the new consumers shows only in a private field.
 */
final class SimpleRecovery extends Recovery {

    private final SimpleMessageListenerContainer container;
    private final AtomicReference<@Nullable Loss> loss = new AtomicReference<>();
    private volatile @Nullable Loss reconnectedAfter;

    SimpleRecovery(SimpleMessageListenerContainer container) {
        super(container);
        this.container = container;
        DestinationResolver own = container.getDestinationResolver();
        container.setDestinationResolver((session, name, topic) -> {
            var destination = own.resolveDestinationName(session, name, topic);
            reconnectedAfter = loss.get();
            return destination;
        });
    }

    @Override
    WorkCondition condition() {
        Loss last = loss.get();
        if (!container.isRunning()) {
            return StopWitness.OFF;
        }
        if (container.getDestinationName() == null) {
            return WorkCondition.unknown(
                    "A lost connection is not seen, because its destination is not given by name. Use setDestinationName");
        }
        for (PrivateMember needed : List.of(PrivateMember.JMS_CONSUMERS, PrivateMember.JMS_RECOVERY)) {
            if (!needed.exists()) {
                return WorkCondition.unknown(needed.warning());
            }
        }
        if (last != null && isRecovering(last.thread())) {
            return WorkCondition.degraded("It is reconnecting");
        }
        return last != null && lasts(last)
                ? WorkCondition.dead("It lost its connection, and has no consumer left", last.cause())
                : WorkCondition.ok();
    }

    @Override
    boolean onException(JMSException failure) {
        if (failure instanceof Reconnect) {
            return false;
        }
        // Exceptions of handlers and commits come here too. Only one during the recovery means a lost connection.
        if (container.getDestinationName() != null && isRecovering(Thread.currentThread())) {
            loss.set(new Loss(failure, Thread.currentThread()));
        }
        return true;
    }

    // Fakes a lost connection to trigger the container's recovery: neither stop nor shutdown drops dead consumers.
    @Override
    void start() throws JMSException {
        if (lastingLoss() != null) {
            container.setRecoverOnException(true);
            container.onException(new Reconnect());
        }
        container.start();
        Loss still = lastingLoss();
        if (still != null) {
            throw still.cause();
        }
    }

    @Override
    void stop() {
        try {
            container.stop();
        } catch (JmsException onDeadConnection) {
            if (lastingLoss() == null) {
                throw onDeadConnection;
            }
        }
    }

    private @Nullable Loss lastingLoss() {
        Loss last = loss.get();
        return last != null && lasts(last) ? last : null;
    }

    private boolean lasts(Loss last) {
        if (last.equals(reconnectedAfter) && !wasRefusedEveryConsumer()) {
            loss.compareAndSet(last, null);
        }
        return last.equals(loss.get());
    }

    private boolean wasRefusedEveryConsumer() {
        Set<?> consumers = PrivateMember.JMS_CONSUMERS.read(container, Set.class);
        return consumers != null && consumers.isEmpty();
    }

    private static boolean isRecovering(Thread thread) {
        return PrivateMember.JMS_RECOVERY.mayBeRunningOn(thread);
    }

    private record Loss(JMSException cause, Thread thread) {}

    private static final class Reconnect extends JMSException {

        private static final long serialVersionUID = 1L;

        Reconnect() {
            super("The connection is lost, and the engine is restarting the listener");
        }
    }
}
