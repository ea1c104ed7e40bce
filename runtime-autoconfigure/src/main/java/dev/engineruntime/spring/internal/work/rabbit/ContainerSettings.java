package dev.engineruntime.spring.internal.work.rabbit;

import dev.engineruntime.spring.internal.watch.ProtectedGetters;
import java.util.Optional;
import org.aopalliance.aop.Advice;
import org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer;
import org.springframework.util.backoff.BackOff;
import org.springframework.util.backoff.ExponentialBackOff;
import org.springframework.util.backoff.FixedBackOff;

/** Settings that have a public setter, and a getter only for subclasses. Each is empty where it cannot be read. */
record ContainerSettings(AbstractMessageListenerContainer container) {

    Optional<Advice[]> adviceChain() {
        return read("getAdviceChain", Advice[].class);
    }

    Optional<Boolean> forceCloseChannel() {
        return read("isForceCloseChannel", Boolean.class);
    }

    Optional<Boolean> forceStop() {
        return read("isForceStop", Boolean.class);
    }

    long shutdownTimeoutMillis() {
        return read("getShutdownTimeout", Long.class).orElse(AbstractMessageListenerContainer.DEFAULT_SHUTDOWN_TIMEOUT);
    }

    /** Whether its attempts to reconnect are known to have an end. */
    boolean givesUp() {
        BackOff backOff = read("getRecoveryBackOff", BackOff.class).orElse(null);
        if (backOff instanceof ExponentialBackOff growing) {
            return growing.getMaxElapsedTime() != ExponentialBackOff.DEFAULT_MAX_ELAPSED_TIME
                    || growing.getMaxAttempts() < Integer.MAX_VALUE;
        }
        return backOff instanceof FixedBackOff fixed && fixed.getMaxAttempts() != FixedBackOff.UNLIMITED_ATTEMPTS;
    }

    private <T> Optional<T> read(String getter, Class<T> type) {
        return ProtectedGetters.read(AbstractMessageListenerContainer.class, container, getter, type);
    }
}
