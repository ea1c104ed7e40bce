package dev.engineruntime.spring.internal.work.jms;

import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.watch.StopWitness;
import jakarta.jms.JMSException;
import org.jspecify.annotations.Nullable;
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
        BackOff backOff = PrivateMember.JMS_BACK_OFF.read(container, BackOff.class);
        if (backOff != null) {
            container.setBackOff(() -> watched(backOff.start()));
        }
    }

    @Override
    WorkCondition condition() {
        JMSException failure = lastFailure;
        if (!witness.isRunning(container.isRunning())) {
            if (!PrivateMember.JMS_BACK_OFF.exists()) {
                return witness.offOr(WorkCondition.unknown("It has stopped. " + PrivateMember.JMS_BACK_OFF.warning()));
            }
            return gaveUp
                    ? WorkCondition.dead("It stopped abnormally when its recovery ran out", failure)
                    : StopWitness.OFF;
        }
        if (container.isRecovering()) {
            return reconnecting(failure);
        }
        if (hasNoConsumer() && container.isRunning() && hasNoConsumer()) {
            return WorkCondition.dead("It stopped abnormally, and has no consumer left", failure);
        }
        // Reset only while it still runs: it may have given up and stopped since the check above.
        gaveUp = gaveUp && !container.isRunning();
        // When the broker refuses only the destination, isRecovering() is true too briefly to be seen.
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

    // Only initialize() brings dropped consumers back. It is not preceded by shutdown(), which would interrupt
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
