package dev.engineruntime.spring.internal.work.rabbit;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.spring.internal.access.PrivateMember;
import java.util.Optional;
import org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer;
import org.springframework.util.backoff.BackOff;
import org.springframework.util.backoff.ExponentialBackOff;
import org.springframework.util.backoff.FixedBackOff;

/** Settings that have a public setter, and a getter only for subclasses. Each is empty where it cannot be read. */
record ContainerSettings(AbstractMessageListenerContainer container) {

    Optional<Boolean> forceCloseChannel() {
        return Optional.ofNullable(PrivateMember.RABBIT_FORCE_CLOSE.read(container, Boolean.class));
    }

    Optional<Boolean> forceStop() {
        return Optional.ofNullable(PrivateMember.RABBIT_FORCE_STOP.read(container, Boolean.class));
    }

    long shutdownTimeoutMillis() {
        return requireNonNullElse(
                PrivateMember.RABBIT_SHUTDOWN_TIMEOUT.read(container, Long.class),
                AbstractMessageListenerContainer.DEFAULT_SHUTDOWN_TIMEOUT);
    }

    /** Whether its attempts to reconnect have an end. It is empty for a backoff of the application's own class. */
    Optional<Boolean> givesUp() {
        BackOff backOff = PrivateMember.RABBIT_BACK_OFF.read(container, BackOff.class);
        if (backOff instanceof ExponentialBackOff growing) {
            return Optional.of(growing.getMaxElapsedTime() != ExponentialBackOff.DEFAULT_MAX_ELAPSED_TIME
                    || growing.getMaxAttempts() < Integer.MAX_VALUE);
        }
        return backOff instanceof FixedBackOff fixed
                ? Optional.of(fixed.getMaxAttempts() != FixedBackOff.UNLIMITED_ATTEMPTS)
                : Optional.empty();
    }
}
