package dev.engineruntime.spring.internal.work.jms;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import dev.engineruntime.spring.internal.work.listener.ContainerSource;
import dev.engineruntime.spring.internal.work.listener.ListenerMethods;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.jms.annotation.JmsListener;
import org.springframework.jms.config.JmsListenerEndpointRegistry;
import org.springframework.jms.listener.MessageListenerContainer;

/** Finds the containers of {@code @JmsListener} methods, and those that are beans. */
public final class JmsContainers extends ContainerSource<MessageListenerContainer> {
    private final ExistingBeans<JmsListenerEndpointRegistry> registries;
    private final ListenerMethods<JmsListener> methods;

    public JmsContainers(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        super(
                JmsContainer.KIND,
                settings.mayNeed(JmsContainer.KIND),
                new ExistingBeans<>(beans, MessageListenerContainer.class));
        registries = new ExistingBeans<>(beans, JmsListenerEndpointRegistry.class);
        methods = new ListenerMethods<>(
                beans, JmsListener.class, JmsListener::id, listener -> new String[] {listener.destination()});
    }

    @Override
    protected void addRegistered(Map<String, @Nullable MessageListenerContainer> byId) {
        registries
                .get()
                .values()
                .forEach(registry -> registry.getListenerContainerIds()
                        .forEach(id -> byId.putIfAbsent(id, registry.getListenerContainer(id))));
    }

    @Override
    protected BackgroundWork workFor(String id, MessageListenerContainer container, boolean registered) {
        return new JmsContainer(id, registered, container, methods);
    }
}
