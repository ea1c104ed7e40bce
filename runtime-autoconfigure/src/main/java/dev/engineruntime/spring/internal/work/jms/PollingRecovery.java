package dev.engineruntime.spring.internal.work.jms;

import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.WorkCondition;
import jakarta.jms.JMSException;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.jms.listener.DefaultMessageListenerContainer;
import org.springframework.util.backoff.BackOff;
import org.springframework.util.backoff.BackOffExecution;

/**
 * The default container has no notion of an abnormal stop: when its recovery backoff runs out, it calls its own
 * {@code stop()} or drops its consumers. So its backoff is wrapped, to see that happen.
 */
final class PollingRecovery extends Recovery {

    private final DefaultMessageListenerContainer container;
    private volatile boolean gaveUp;
    private volatile @Nullable JMSException lastFailure;

    PollingRecovery(DefaultMessageListenerContainer container) {
        super(container);
        this.container = container;
        // The backoff has a setter and no getter.
        DirectFieldAccessor fields = new DirectFieldAccessor(container);
        if (fields.isReadableProperty("backOff") && fields.getPropertyValue("backOff") instanceof BackOff backOff) {
            container.setBackOff(() -> watched(backOff.start()));
        }
    }

    @Override
    WorkCondition condition() {
        JMSException failure = lastFailure;
        if (!container.isRunning()) {
            return gaveUp ? WorkCondition.dead("It stopped abnormally when its recovery ran out", failure) : OFF;
        }
        if (container.isRecovering()) {
            return reconnecting(failure);
        }
        if (hasNoConsumer() && container.isRunning() && hasNoConsumer()) {
            return WorkCondition.dead("It stopped abnormally, and has no consumer left", failure);
        }
        // It may have given up and stopped since the first look.
        gaveUp = gaveUp && !container.isRunning();
        // Where the connection is fine and the destination is refused, it is in recovery only for moments.
        if (failure != null
                && container.getCacheLevel() >= DefaultMessageListenerContainer.CACHE_CONSUMER
                && !container.isRegisteredWithDestination()) {
            return reconnecting(failure);
        }
        return WorkCondition.ok();
    }

    @Override
    boolean onException(JMSException failure) {
        lastFailure = failure;
        return true;
    }

    // A plain start would not bring dropped consumers back. There is no shutdown before it, as that interrupts
    // handlers.
    @Override
    void start() {
        gaveUp = false;
        lastFailure = null;
        if (!container.isActive() || container.getScheduledConsumerCount() == 0) {
            container.initialize();
        }
        container.start();
    }

    @Override
    void stop() {
        container.stop();
        gaveUp = false;
    }

    @Override
    boolean isReceiving() {
        return container.getActiveConsumerCount() > 0;
    }

    private boolean hasNoConsumer() {
        return container.getScheduledConsumerCount() - container.getPausedTaskCount() < 1;
    }

    private static WorkCondition reconnecting(@Nullable JMSException failure) {
        return WorkCondition.degraded(
                "It is reconnecting" + (failure == null ? "" : " after " + Throwables.describe(failure)));
    }

    private BackOffExecution watched(BackOffExecution execution) {
        return new BackOffExecution() {
            @Override
            public long nextBackOff() {
                long next = execution.nextBackOff();
                if (next == STOP && container.isRunning()) {
                    gaveUp = true;
                }
                return next;
            }

            @Override
            public String toString() {
                return execution.toString();
            }
        };
    }
}
