package dev.engineruntime.spring.internal.work.kafka;

import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.WorkCondition;
import java.util.Collection;
import java.util.List;
import org.apache.kafka.clients.consumer.NoOffsetForPartitionException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.event.ConsumerStoppedEvent;
import org.springframework.kafka.listener.ListenerExecutionFailedException;

/**
 * Says why consumers have died. Spring publishes only a reason code for the client's exceptions, so an exception of
 * the matching class is made here, which {@code give-up-on} can name.
 */
final class Deaths {

    private static final String ABNORMAL = "Its container stopped abnormally";

    private Deaths() {}

    /** The death of the first of them that has ended by a fault of its own, or {@code null}. */
    static @Nullable WorkCondition among(Collection<ConsumerThread> consumers) {
        for (ConsumerThread consumer : consumers) {
            Throwable cause = causeOf(consumer);
            if (cause != null) {
                return WorkCondition.dead(ABNORMAL, cause);
            }
        }
        return null;
    }

    /** For a container that was stopped from outside its consumers, which is what a stopping error handler does. */
    static WorkCondition byErrorHandler(Collection<ConsumerThread> consumers) {
        for (ConsumerThread consumer : consumers) {
            Exception failure = consumer.unsettledFailure();
            if (failure != null) {
                boolean wrapped = failure instanceof ListenerExecutionFailedException && failure.getCause() != null;
                return WorkCondition.dead(ABNORMAL + " after a record failed", wrapped ? failure.getCause() : failure);
            }
        }
        return WorkCondition.dead(ABNORMAL, null);
    }

    private static @Nullable Throwable causeOf(ConsumerThread consumer) {
        Throwable escaped = consumer.escaped();
        ConsumerStoppedEvent.Reason reason = consumer.reason();
        if (escaped != null) {
            return new IllegalStateException(ABNORMAL + ": " + Throwables.describe(escaped), escaped);
        }
        if (reason == null) {
            return null;
        }
        return switch (reason) {
            case FENCED ->
                consumer.diedByItself()
                        ? new FencedInstanceIdException("Another member of the group has its group.instance.id")
                        : new ProducerFencedException("It was fenced in a transaction, with stopContainerWhenFenced");
            case AUTH ->
                consumer.loginFailed()
                        ? new AuthenticationException("The broker refused its login")
                        : new AuthorizationException("The broker refused it access to a topic or to its group");
            case NO_OFFSET -> new NoOffsetForPartitionException(List.of());
            case ERROR -> new IllegalStateException(ABNORMAL + " on an Error, which Spring has logged");
            default -> null;
        };
    }
}
