package dev.engineruntime.spring.internal.work.kafka;

import dev.engineruntime.spring.internal.access.Mocks;
import dev.engineruntime.spring.internal.access.PrivateMember;
import java.time.Duration;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.jspecify.annotations.Nullable;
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

    private static @Nullable Object ofFactory(AbstractMessageListenerContainer<?, ?> container) {
        ConsumerFactory<?, ?> factory = PrivateMember.KAFKA_CONSUMER_FACTORY.read(container, ConsumerFactory.class);
        try {
            return factory == null || Mocks.isMock(factory)
                    ? null
                    : factory.getConfigurationProperties().get(KEY);
        } catch (UnsupportedOperationException doesNotTell) {
            return null;
        }
    }
}
