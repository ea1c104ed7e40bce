package dev.engineruntime.spring.internal.work.sqs;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.watch.UnreadableWork;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import dev.engineruntime.spring.internal.work.listener.ContainerSource;
import dev.engineruntime.spring.internal.work.listener.ListenerMethods;
import io.awspring.cloud.sqs.annotation.SqsListener;
import io.awspring.cloud.sqs.listener.AbstractMessageListenerContainer;
import io.awspring.cloud.sqs.listener.MessageListenerContainer;
import io.awspring.cloud.sqs.listener.MessageListenerContainerRegistry;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Finds the containers of {@code @SqsListener} methods, and those that are beans. */
public final class SqsContainers extends ContainerSource<Object> {
    private final ExistingBeans<MessageListenerContainerRegistry> registries;
    private final ListenerMethods<SqsListener> methods;

    public SqsContainers(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        super(
                SqsContainer.KIND,
                settings.mayNeed(SqsContainer.KIND),
                new ExistingBeans<>(beans, MessageListenerContainer.class));
        registries = new ExistingBeans<>(beans, MessageListenerContainerRegistry.class);
        methods = new ListenerMethods<>(beans, SqsListener.class, SqsListener::id, SqsListener::value);
    }

    @Override
    protected void addRegistered(Map<String, @Nullable Object> byId) {
        registries
                .get()
                .values()
                .forEach(registry -> registry.getListenerContainers()
                        .forEach(container -> byId.putIfAbsent(container.getId(), container)));
    }

    @Override
    protected BackgroundWork workFor(String id, Object container, boolean registered) {
        if (!(container instanceof AbstractMessageListenerContainer<?, ?, ?> usual)) {
            return new UnreadableWork(id, SqsContainer.KIND, "Only Spring Cloud AWS's own containers can be watched");
        }
        BooleanSupplier registryIsStopped = () -> registered
                && registries.get().values().stream()
                        .anyMatch(registry -> !registry.isRunning() && registry.getContainerById(id) != null);
        return new SqsContainer(id, usual, registryIsStopped, methods);
    }
}
