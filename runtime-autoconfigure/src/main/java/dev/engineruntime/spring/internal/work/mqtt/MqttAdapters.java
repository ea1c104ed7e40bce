package dev.engineruntime.spring.internal.work.mqtt;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.watch.ProtectedGetters;
import dev.engineruntime.spring.internal.watch.Singletons;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationListener;
import org.springframework.integration.mqtt.core.ClientManager;
import org.springframework.integration.mqtt.core.MqttComponent;
import org.springframework.integration.mqtt.event.MqttConnectionFailedEvent;
import org.springframework.integration.mqtt.event.MqttIntegrationEvent;
import org.springframework.integration.mqtt.event.MqttSubscribedEvent;
import org.springframework.integration.mqtt.inbound.AbstractMqttMessageDrivenChannelAdapter;

/** Finds the inbound adapters on Paho, for MQTT 3 and 5. Those of a flow are beans too. */
@SuppressWarnings("removal") // Deprecated in Spring Integration 7.2, and the only ones before it.
public final class MqttAdapters implements BackgroundWork.Source, ApplicationListener<MqttIntegrationEvent> {

    private final boolean needed;
    private final Singletons<?> adapters;

    // An adapter can fail before it is found, so every one that speaks is followed.
    private final Map<Object, Connection> connections = new WeakHashMap<>();
    private Map<Object, MqttAdapter> known = Map.of();

    public MqttAdapters(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        needed = settings.mayNeed(MqttAdapter.KIND);
        adapters = new Singletons<>(beans, AbstractMqttMessageDrivenChannelAdapter.class);
    }

    @Override
    public List<? extends BackgroundWork> find() {
        if (!needed) {
            return List.of();
        }
        Map<Object, MqttAdapter> present = new LinkedHashMap<>();
        adapters.get().forEach((name, bean) -> {
            MqttAdapter work = known.get(bean);
            present.put(bean, work != null ? work : workOf(name, (AbstractMqttMessageDrivenChannelAdapter<?, ?>) bean));
        });
        known = present;
        return List.copyOf(present.values());
    }

    @Override
    public void onApplicationEvent(MqttIntegrationEvent event) {
        if (needed && event instanceof MqttConnectionFailedEvent) {
            connectionOf(event.getSource()).failed(event.getCause());
        } else if (needed && event instanceof MqttSubscribedEvent) {
            connectionOf(event.getSource()).subscribed();
        }
    }

    @Override
    public boolean supportsAsyncExecution() {
        return false;
    }

    private MqttAdapter workOf(String name, AbstractMqttMessageDrivenChannelAdapter<?, ?> adapter) {
        Object options = adapter instanceof MqttComponent<?> component ? component.getConnectionInfo() : null;
        ClientManager<?, ?> manager = ProtectedGetters.read(
                        AbstractMqttMessageDrivenChannelAdapter.class, adapter, "getClientManager", ClientManager.class)
                .orElse(null);
        return new MqttAdapter(
                name,
                adapter,
                connectionOf(adapter),
                Paho.reconnects(options),
                manager == null ? null : new MqttAdapter.SharedClient(manager, connectionOf(manager)));
    }

    private synchronized Connection connectionOf(Object source) {
        return connections.computeIfAbsent(source, unused -> new Connection());
    }
}
