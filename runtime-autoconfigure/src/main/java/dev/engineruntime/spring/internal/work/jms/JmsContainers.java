package dev.engineruntime.spring.internal.work.jms;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.watch.ListenerMethods;
import dev.engineruntime.spring.internal.watch.Singletons;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.jms.annotation.JmsListener;
import org.springframework.jms.config.JmsListenerEndpointRegistry;
import org.springframework.jms.listener.MessageListenerContainer;

/** Finds the containers of {@code @JmsListener} methods, and those that are beans. */
public final class JmsContainers implements BackgroundWork.Source {

    private final boolean needed;
    private final Singletons<JmsListenerEndpointRegistry> registries;
    private final Singletons<MessageListenerContainer> containerBeans;
    private final ListenerMethods<JmsListener> methods;
    private Map<MessageListenerContainer, JmsContainer> known = Map.of();

    public JmsContainers(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        needed = settings.mayNeed(JmsContainer.KIND) || settings.adoptsListeners();
        registries = new Singletons<>(beans, JmsListenerEndpointRegistry.class);
        containerBeans = new Singletons<>(beans, MessageListenerContainer.class);
        methods = new ListenerMethods<>(
                beans, JmsListener.class, JmsListener::id, listener -> new String[] {listener.destination()});
    }

    @Override
    public List<? extends BackgroundWork> find() {
        if (!needed) {
            return List.of();
        }
        Map<MessageListenerContainer, JmsContainer> present = new LinkedHashMap<>();
        for (JmsListenerEndpointRegistry registry : registries.get().values()) {
            for (String id : new TreeSet<>(registry.getListenerContainerIds())) {
                add(id, true, registry.getListenerContainer(id), present);
            }
        }
        containerBeans.get().forEach((name, bean) -> add(name, false, bean, present));
        known = present;
        present.values().forEach(JmsContainer::hook);
        return List.copyOf(present.values());
    }

    private void add(
            String id,
            boolean endpoint,
            @Nullable MessageListenerContainer container,
            Map<MessageListenerContainer, JmsContainer> present) {
        if (container != null) {
            JmsContainer work = known.get(container);
            present.putIfAbsent(container, work != null ? work : new JmsContainer(id, endpoint, container, methods));
        }
    }
}
