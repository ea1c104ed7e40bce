package dev.engineruntime.spring.internal.drain.kafka;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.HostedParticipant;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.listener.MessageListenerContainer;

/** Warns when Spring has stopped waiting for a Kafka listener that still works through the records of its last poll. */
public record KafkaBatches(ConfigurableListableBeanFactory beans, HostedEngine engine) implements HostedParticipant {

    @Override
    public String work() {
        return "Kafka listeners";
    }

    @Override
    public Kind kind() {
        return Kind.NOTICE;
    }

    @Override
    public @Nullable String beforeModulesStop() {
        Stream<MessageListenerContainer> containers = Stream.concat(
                new ExistingBeans<>(beans, KafkaListenerEndpointRegistry.class)
                        .get().values().stream().flatMap(registry -> registry.getListenerContainers().stream()),
                new ExistingBeans<>(beans, MessageListenerContainer.class).get().values().stream());
        List<String> busy = containers
                .filter(container -> !container.isRunning() && container.isChildRunning())
                .map(container -> "'" + Text.oneLine(String.valueOf(container.getListenerId())) + "'")
                .toList();
        return busy.isEmpty() || !engine.hasModules()
                ? null
                : "The modules stop under Kafka listener " + Text.some(busy)
                        + ", which is still handling its last poll after spring.lifecycle.timeout-per-shutdown-phase."
                        + " With spring.kafka.listener.immediate-stop=true, it stops after the present record";
    }
}
