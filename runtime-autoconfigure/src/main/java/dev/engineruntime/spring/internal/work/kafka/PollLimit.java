package dev.engineruntime.spring.internal.work.kafka;

import java.time.Duration;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeansException;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;

/** Finds a container's {@code max.poll.interval.ms}. */
final class PollLimit {

    private static final String KEY = ConsumerConfig.MAX_POLL_INTERVAL_MS_CONFIG;

    static final Duration DEFAULT = Duration.ofMinutes(5);

    private PollLimit() {}

    static Duration of(AbstractMessageListenerContainer<?, ?> container) {
        Properties overrides = container.getContainerProperties().getKafkaConsumerProperties();
        Object value = overrides.containsKey(KEY) ? overrides.get(KEY) : overrides.getProperty(KEY);
        value = value != null ? value : ofFactory(container);
        if (value instanceof Number millis) {
            return Duration.ofMillis(millis.longValue());
        }
        return value instanceof String text && text.strip().matches("\\d{1,10}")
                ? Duration.ofMillis(Long.parseLong(text.strip()))
                : DEFAULT;
    }

    // The factory is a protected field, and has no getter.
    private static @Nullable Object ofFactory(AbstractMessageListenerContainer<?, ?> container) {
        try {
            return new DirectFieldAccessor(container).getPropertyValue("consumerFactory")
                            instanceof ConsumerFactory<?, ?> factory
                    ? factory.getConfigurationProperties().get(KEY)
                    : null;
        } catch (BeansException | UnsupportedOperationException unreadable) {
            return null;
        }
    }
}
