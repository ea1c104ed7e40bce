package dev.engineruntime.spring.internal.work.rabbit;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.watch.BoundContainers;
import dev.engineruntime.spring.internal.watch.ListenerMethods;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.Singletons;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.amqp.event.AmqpEvent;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer;
import org.springframework.amqp.rabbit.listener.ConsumeOkEvent;
import org.springframework.amqp.rabbit.listener.RabbitListenerEndpointRegistry;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationListener;

/** Finds the containers of {@code @RabbitListener} methods, those that are beans, and those of bindings. */
public final class RabbitContainers implements BackgroundWork.Source, BoundContainers, ApplicationListener<AmqpEvent> {

    private final boolean needed;
    private final boolean followsEvents;
    private final Singletons<RabbitListenerEndpointRegistry> registries;
    private final Singletons<AbstractMessageListenerContainer> containerBeans;
    private final ListenerMethods<RabbitListener> methods;

    // A container can fail before it is found, so every one that speaks is followed.
    private final Map<AbstractMessageListenerContainer, Troubles> troubles = new WeakHashMap<>();
    private final Set<AbstractMessageListenerContainer> claimed = Collections.newSetFromMap(new WeakHashMap<>());
    private volatile Map<AbstractMessageListenerContainer, RabbitContainer> known = Map.of();
    private boolean firstSearch = true;

    public RabbitContainers(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        needed = settings.mayNeed(RabbitContainer.KIND);
        followsEvents = needed || settings.mayNeed("binding");
        registries = new Singletons<>(beans, RabbitListenerEndpointRegistry.class);
        containerBeans = new Singletons<>(beans, AbstractMessageListenerContainer.class);
        methods = new ListenerMethods<>(beans, RabbitListener.class, RabbitListener::id, RabbitListener::queues);
    }

    @Override
    public List<? extends BackgroundWork> find() {
        if (!needed) {
            return List.of();
        }
        Map<AbstractMessageListenerContainer, RabbitContainer> present = new LinkedHashMap<>();
        for (RabbitListenerEndpointRegistry registry : registries.get().values()) {
            // The type of its elements differs between Spring AMQP's versions.
            Collection<?> registered = registry.getListenerContainers();
            registered.stream()
                    .filter(AbstractMessageListenerContainer.class::isInstance)
                    .map(AbstractMessageListenerContainer.class::cast)
                    .sorted(Comparator.comparing(AbstractMessageListenerContainer::getListenerId))
                    .forEach(container -> present.put(container, workOf(container.getListenerId(), container)));
        }
        containerBeans.get().forEach((name, bean) -> present.computeIfAbsent(bean, unused -> workOf(name, bean)));
        known = present;
        firstSearch = false;
        return List.copyOf(present.values());
    }

    /** The binder names a queue after its destination and group, behind an optional prefix. */
    @Override
    public synchronized @Nullable Listening claim(String destination, @Nullable String group) {
        String first = destination.split(",", -1)[0].strip();
        String queue = first + "." + (group == null ? "anonymous." : group);
        // The queue of priority-orders also ends in the name of that of orders, so the shortest name wins.
        ToIntFunction<AbstractMessageListenerContainer> shortestMatch =
                container -> Stream.of(container.getQueueNames())
                        .filter(name -> group == null ? name.contains(queue) : name.endsWith(queue))
                        .mapToInt(String::length)
                        .min()
                        .orElse(0);
        return troubles.entrySet().stream()
                .filter(seen -> !known.containsKey(seen.getKey()) && !claimed.contains(seen.getKey()))
                .filter(seen -> seen.getKey().isRunning() || seen.getValue().fatal() != null)
                .filter(seen -> shortestMatch.applyAsInt(seen.getKey()) > 0)
                .min(Comparator.comparingInt(seen -> shortestMatch.applyAsInt(seen.getKey())))
                .filter(seen -> claimed.add(seen.getKey()))
                .map(seen -> new RabbitContainer(destination, seen.getKey(), seen.getValue(), null, methods))
                .orElse(null);
    }

    @Override
    public void onApplicationEvent(AmqpEvent event) {
        if (!followsEvents) {
            return;
        }
        if (event instanceof ConsumeOkEvent consuming) {
            consuming(consuming.getQueue());
        } else if (event.getSource() instanceof AbstractMessageListenerContainer container) {
            troublesOf(container).on(event, container.isActive());
        }
    }

    @Override
    public boolean supportsAsyncExecution() {
        return false;
    }

    // This event names its queue and not its container. Another that still fails there says so at its next attempt.
    private synchronized void consuming(String queue) {
        troubles.forEach((container, its) -> {
            if (List.of(container.getQueueNames()).contains(queue)) {
                its.consuming(queue);
            }
        });
    }

    private synchronized Troubles troublesOf(AbstractMessageListenerContainer container) {
        return troubles.computeIfAbsent(container, unused -> new Troubles());
    }

    private RabbitContainer workOf(String id, AbstractMessageListenerContainer container) {
        RabbitContainer work = known.get(container);
        return work != null
                ? work
                : new RabbitContainer(
                        id, container, troublesOf(container), HandlerRuns.addTo(container, firstSearch), methods);
    }
}
