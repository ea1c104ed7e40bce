package dev.engineruntime.spring.internal.work.sqs;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.watch.ListenerMethods;
import dev.engineruntime.spring.internal.watch.Singletons;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import io.awspring.cloud.sqs.annotation.SqsListener;
import io.awspring.cloud.sqs.listener.AbstractMessageListenerContainer;
import io.awspring.cloud.sqs.listener.MessageListenerContainer;
import io.awspring.cloud.sqs.listener.MessageListenerContainerRegistry;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Finds the containers of {@code @SqsListener} methods, and those that are beans. */
public final class SqsContainers implements BackgroundWork.Source {

    private final boolean needed;
    private final Singletons<MessageListenerContainerRegistry> registries;
    private final Singletons<?> containerBeans;
    private final ListenerMethods<SqsListener> methods;
    private Map<Object, SqsContainer> known = Map.of();

    public SqsContainers(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        needed = settings.mayNeed(SqsContainer.KIND);
        registries = new Singletons<>(beans, MessageListenerContainerRegistry.class);
        containerBeans = new Singletons<>(beans, MessageListenerContainer.class);
        methods = new ListenerMethods<>(beans, SqsListener.class, SqsListener::id, SqsListener::value);
    }

    @Override
    public List<? extends BackgroundWork> find() {
        if (!needed) {
            return List.of();
        }
        Map<Object, SqsContainer> present = new LinkedHashMap<>();
        for (MessageListenerContainerRegistry registry : registries.get().values()) {
            registry.getListenerContainers().stream()
                    .sorted(Comparator.comparing(MessageListenerContainer::getId))
                    .forEach(container -> add(container.getId(), container, registry::isRunning, present));
        }
        containerBeans.get().forEach((name, bean) -> add(name, bean, () -> true, present));
        known = present;
        present.values().forEach(SqsContainer::hook);
        return List.copyOf(present.values());
    }

    private void add(String id, Object container, BooleanSupplier ownerRuns, Map<Object, SqsContainer> present) {
        if (container instanceof AbstractMessageListenerContainer<?, ?, ?> usual) {
            SqsContainer work = known.get(container);
            present.putIfAbsent(container, work != null ? work : new SqsContainer(id, usual, ownerRuns, methods));
        }
    }
}
