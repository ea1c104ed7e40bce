package dev.engineruntime.spring.internal.work.rabbit;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.access.Mocks;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import dev.engineruntime.spring.internal.work.listener.BoundContainers;
import dev.engineruntime.spring.internal.work.listener.ContainerSource;
import dev.engineruntime.spring.internal.work.listener.ListenerMethods;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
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
public final class RabbitContainers extends ContainerSource<AbstractMessageListenerContainer>
        implements BoundContainers, ApplicationListener<AmqpEvent> {

    private final boolean followsEvents;
    private final ExistingBeans<RabbitListenerEndpointRegistry> registries;

    private final ListenerMethods<RabbitListener> methods;

    // A container can fail before it is found, so the events of every container are kept.

    @GuardedBy("this")
    private final Map<AbstractMessageListenerContainer, ContainerEvents> events = new WeakHashMap<>();

    @GuardedBy("this")
    private final Set<AbstractMessageListenerContainer> claimed = Collections.newSetFromMap(new WeakHashMap<>());

    private boolean firstSearch = true;

    public RabbitContainers(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        super(
                RabbitContainer.KIND,
                settings.mayNeed(RabbitContainer.KIND),
                new ExistingBeans<>(beans, AbstractMessageListenerContainer.class));
        followsEvents = isWanted() || settings.mayNeed("binding");
        registries = new ExistingBeans<>(beans, RabbitListenerEndpointRegistry.class);

        methods = new ListenerMethods<>(beans, RabbitListener.class, RabbitListener::id, RabbitListener::queues);
    }

    @Override
    public List<BackgroundWork> find() {
        List<BackgroundWork> found = super.find();
        firstSearch = false;
        return found;
    }

    @Override
    protected void addRegistered(Map<String, @Nullable AbstractMessageListenerContainer> byId) {
        for (RabbitListenerEndpointRegistry registry : registries.get().values()) {
            // The type of its elements differs between Spring AMQP's versions.
            Collection<?> registered = registry.getListenerContainers();
            for (Object any : registered) {
                if (any instanceof AbstractMessageListenerContainer container && !Mocks.isMock(container)) {
                    byId.putIfAbsent(container.getListenerId(), container);
                }
            }
        }
    }

    /** The binder names a queue after its destination and group, behind an optional prefix. */
    @Override
    public synchronized @Nullable Listening claim(String destination, @Nullable String group) {
        String first = destination.split(",", -1)[0].strip();
        String queue = first + "." + (group == null ? "anonymous." : group);
        // The queue priority-orders.group also ends in orders.group, so the shortest matching name wins.
        ToIntFunction<AbstractMessageListenerContainer> shortestMatch =
                container -> Stream.of(container.getQueueNames())
                        .filter(name -> group == null ? name.contains(queue) : name.endsWith(queue))
                        .mapToInt(String::length)
                        .min()
                        .orElse(0);
        Set<AbstractMessageListenerContainer> taken = claimed;
        return events.entrySet().stream()
                .filter(seen -> !isKnown(seen.getKey()) && !taken.contains(seen.getKey()))
                .filter(seen -> seen.getKey().isRunning() || seen.getValue().fatal() != null)
                .filter(seen -> shortestMatch.applyAsInt(seen.getKey()) > 0)
                .min(Comparator.comparingInt(seen -> shortestMatch.applyAsInt(seen.getKey())))
                .filter(seen -> taken.add(seen.getKey()))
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
            eventsOf(container).on(event, container.isActive());
        }
    }

    @Override
    public boolean supportsAsyncExecution() {
        return false;
    }

    // The event names only the queue, so it clears every container on it. One that still fails says so at its next
    // attempt.
    private synchronized void consuming(String queue) {
        events.forEach((container, its) -> {
            if (List.of(container.getQueueNames()).contains(queue)) {
                its.consuming(queue);
            }
        });
    }

    private synchronized ContainerEvents eventsOf(AbstractMessageListenerContainer container) {
        return events.computeIfAbsent(container, unused -> new ContainerEvents());
    }

    @Override
    protected BackgroundWork workFor(String id, AbstractMessageListenerContainer container, boolean registered) {
        return new RabbitContainer(
                id, container, eventsOf(container), HandlerRuns.addTo(container, firstSearch), methods);
    }
}
