package dev.engineruntime.spring.internal.adopt;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.listener.MessageListenerContainer;

/** A Kafka listener container, which itself knows whether it stopped abnormally. */
record KafkaContainer(MessageListenerContainer container) implements Adoptee {

    static @Nullable Adoptee of(Object bean) {
        return bean instanceof MessageListenerContainer container ? new KafkaContainer(container) : null;
    }

    static Map<String, Supplier<Adoptee>> findAll(ListableBeanFactory beans) {
        Map<String, Supplier<Adoptee>> found = new TreeMap<>();
        for (KafkaListenerEndpointRegistry registry :
                beans.getBeansOfType(KafkaListenerEndpointRegistry.class).values()) {
            for (String id : registry.getListenerContainerIds()) {
                found.put(id, () -> new KafkaContainer(requireNonNull(registry.getListenerContainer(id))));
            }
        }
        return found;
    }

    @Override
    public Sighting look() {
        if (!container.isInExpectedState()) {
            return Sighting.DEAD;
        }
        return container.isRunning() ? Sighting.RUNNING : Sighting.OFF;
    }

    @Override
    public void start() {
        container.start();
    }

    @Override
    public void stop() throws InterruptedException {
        container.stop();
        // After an abnormal stop, the other consumers may still be handling records.
        while (container.isChildRunning()) {
            Thread.sleep(20);
        }
    }
}
