package dev.engineruntime.spring.internal.work.kafka;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import dev.engineruntime.spring.internal.work.listener.BoundContainers;
import dev.engineruntime.spring.internal.work.listener.ContainerSource;
import dev.engineruntime.spring.internal.work.listener.ListenerMethods;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationListener;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.config.AbstractKafkaListenerContainerFactory;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.event.KafkaEvent;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.MessageListenerContainer;

/** Finds the containers of {@code @KafkaListener} methods, those that are beans, and those of bindings. */
public final class KafkaContainers extends ContainerSource<MessageListenerContainer>
        implements BoundContainers, ApplicationListener<KafkaEvent> {
    private final boolean followsEvents;
    private final ExistingBeans<KafkaListenerEndpointRegistry> registries;
    private final ExistingBeans<?> factories;
    private final ListenerMethods<KafkaListener> methods;
    private final ConsumerEvents events = new ConsumerEvents();
    private final RunInterceptors interceptors = new RunInterceptors(events);
    private final Set<Object> hookedFactories = Collections.newSetFromMap(new WeakHashMap<>());

    @GuardedBy("this")
    private final Set<MessageListenerContainer> claimed = Collections.newSetFromMap(new WeakHashMap<>());

    public KafkaContainers(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        super(
                KafkaContainer.KIND,
                settings.mayNeed(KafkaContainer.KIND),
                new ExistingBeans<>(beans, MessageListenerContainer.class));
        followsEvents = isWanted() || settings.mayNeed("binding");
        registries = new ExistingBeans<>(beans, KafkaListenerEndpointRegistry.class);
        factories = new ExistingBeans<>(beans, AbstractKafkaListenerContainerFactory.class);
        methods = new ListenerMethods<>(beans, KafkaListener.class, KafkaListener::id, KafkaListener::topics);
    }

    @Override
    protected void addRegistered(Map<String, @Nullable MessageListenerContainer> byId) {
        registries
                .get()
                .values()
                .forEach(registry -> registry.getListenerContainerIds()
                        .forEach(id -> byId.putIfAbsent(id, registry.getListenerContainer(id))));
        for (Object factory : factories.get().values()) {
            if (hookedFactories.add(factory)) {
                interceptors.addTo((AbstractKafkaListenerContainerFactory<?, ?, ?>) factory);
            }
        }
    }

    @Override
    protected BackgroundWork workFor(String id, MessageListenerContainer container, boolean registered) {
        return workFor(id, container, registered ? KafkaContainer.Origin.REGISTRY : KafkaContainer.Origin.BEAN);
    }

    /** A binder's containers are not beans, so they are looked for among the containers that have sent events. */
    @Override
    public synchronized @Nullable Listening claim(String destination, @Nullable String group) {
        List<String> topics =
                Stream.of(destination.split(",")).map(String::strip).toList();
        for (MessageListenerContainer container : events.newestFirst()) {
            // The binder makes up a group where the binding has none.
            if (container instanceof AbstractMessageListenerContainer<?, ?> usual
                    && usual.getListenerId().endsWith(".container")
                    && !isKnown(container)
                    && KafkaContainer.topicsOf(container).equals(topics)
                    && (group == null
                            ? String.valueOf(container.getGroupId()).startsWith("anonymous.")
                            : group.equals(container.getGroupId()))
                    && claimed.add(container)) {
                KafkaContainer work = workFor(destination, container, KafkaContainer.Origin.BINDING);
                work.keepHooksInPlace();
                return work;
            }
        }
        return null;
    }

    @Override
    public void onApplicationEvent(KafkaEvent event) {
        if (followsEvents) {
            events.on(event);
        }
    }

    @Override
    public boolean supportsAsyncExecution() {
        return false;
    }

    private KafkaContainer workFor(String id, MessageListenerContainer container, KafkaContainer.Origin origin) {
        ContainerHooks hooks = container instanceof AbstractMessageListenerContainer<?, ?> usual
                ? new ContainerHooks(usual, events, origin == KafkaContainer.Origin.BINDING ? null : interceptors)
                : null;
        return new KafkaContainer(
                id,
                origin,
                container,
                events.of(container),
                hooks,
                () -> methods.describe(id, KafkaContainer.topicsOf(container)));
    }
}
