package dev.engineruntime.spring.internal.work.kafka;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.watch.BoundContainers;
import dev.engineruntime.spring.internal.watch.ListenerMethods;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.Singletons;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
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
public final class KafkaContainers implements BackgroundWork.Source, BoundContainers, ApplicationListener<KafkaEvent> {

    private final boolean needed;
    private final boolean followsEvents;
    private final Singletons<KafkaListenerEndpointRegistry> registries;
    private final Singletons<MessageListenerContainer> containerBeans;
    private final Singletons<?> factories;
    private final ListenerMethods<KafkaListener> methods;
    private final ConsumerEvents events = new ConsumerEvents();
    private final RunInterceptors interceptors = new RunInterceptors(events);
    private Map<MessageListenerContainer, KafkaContainer> known = Map.of();
    private volatile List<MessageListenerContainer> listed = List.of();
    private final Set<MessageListenerContainer> claimed = Collections.newSetFromMap(new WeakHashMap<>());

    public KafkaContainers(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        needed = settings.mayNeed(KafkaContainer.KIND) || settings.adoptsListeners();
        followsEvents = needed || settings.mayNeed("binding");
        registries = new Singletons<>(beans, KafkaListenerEndpointRegistry.class);
        containerBeans = new Singletons<>(beans, MessageListenerContainer.class);
        factories = new Singletons<>(beans, AbstractKafkaListenerContainerFactory.class);
        methods = new ListenerMethods<>(beans, KafkaListener.class, KafkaListener::id, KafkaListener::topics);
    }

    @Override
    public List<? extends BackgroundWork> find() {
        List<KafkaContainer> found = new ArrayList<>();
        Map<MessageListenerContainer, KafkaContainer> present = new HashMap<>();
        for (KafkaListenerEndpointRegistry registry : registries.get().values()) {
            for (String id : new TreeSet<>(registry.getListenerContainerIds())) {
                add(id, KafkaContainer.Origin.REGISTRY, registry.getListenerContainer(id), present, found);
            }
        }
        containerBeans.get().forEach((name, bean) -> add(name, KafkaContainer.Origin.BEAN, bean, present, found));
        known = present;
        listed = List.copyOf(present.keySet());
        if (!needed) {
            return List.of();
        }
        listed.forEach(this::hook);
        factories
                .get()
                .values()
                .forEach(one -> interceptors.addTo((AbstractKafkaListenerContainerFactory<?, ?, ?>) one));
        return found;
    }

    /** A binder's containers are no beans, and show themselves only by their events. */
    @Override
    public synchronized @Nullable Listening claim(String destination, @Nullable String group) {
        List<String> topics =
                Stream.of(destination.split(",")).map(String::strip).toList();
        for (MessageListenerContainer container : events.newestFirst()) {
            // The binder makes up a group where the binding has none.
            if (container instanceof AbstractMessageListenerContainer<?, ?> usual
                    && usual.getListenerId().endsWith(".container")
                    && !listed.contains(container)
                    && KafkaContainer.topicsOf(container).equals(topics)
                    && (group == null
                            ? String.valueOf(container.getGroupId()).startsWith("anonymous.")
                            : group.equals(container.getGroupId()))
                    && claimed.add(container)) {
                ConsumerExecutor.addTo(usual, events);
                return work(destination, KafkaContainer.Origin.BINDING, container);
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

    private void add(
            String id,
            KafkaContainer.Origin origin,
            @Nullable MessageListenerContainer container,
            Map<MessageListenerContainer, KafkaContainer> present,
            List<KafkaContainer> found) {
        if (container != null && !present.containsKey(container)) {
            KafkaContainer work = known.containsKey(container) ? known.get(container) : work(id, origin, container);
            present.put(container, work);
            found.add(work);
        }
    }

    private KafkaContainer work(String id, KafkaContainer.Origin origin, MessageListenerContainer container) {
        return new KafkaContainer(
                id,
                origin,
                container,
                events.of(container),
                () -> methods.describe(id, KafkaContainer.topicsOf(container)));
    }

    // At every search, because the application may have set an interceptor or an executor since.
    private void hook(MessageListenerContainer container) {
        if (container instanceof AbstractMessageListenerContainer<?, ?> usual) {
            interceptors.addTo(usual);
            ConsumerExecutor.addTo(usual, events);
            if (usual.getApplicationEventPublisher() == null) {
                usual.setApplicationEventPublisher(event -> {
                    if (event instanceof KafkaEvent ofKafka) {
                        events.on(ofKafka);
                    }
                });
            }
        }
    }
}
