package dev.engineruntime.spring.internal.work.mqtt;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import dev.engineruntime.spring.internal.work.listener.ContainerSource;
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
public final class MqttAdapters extends ContainerSource<Object> implements ApplicationListener<MqttIntegrationEvent> {

    // An adapter can fail before it is found, so the events of every adapter are kept.

    @GuardedBy("this")
    private final Map<Object, Connection> connections = new WeakHashMap<>();

    public MqttAdapters(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        super(
                MqttAdapter.KIND,
                settings.mayNeed(MqttAdapter.KIND),
                new ExistingBeans<>(beans, AbstractMqttMessageDrivenChannelAdapter.class));
    }

    @Override
    public void onApplicationEvent(MqttIntegrationEvent event) {
        if (isWanted() && event instanceof MqttConnectionFailedEvent) {
            connectionOf(event.getSource()).failed(event.getCause());
        } else if (isWanted() && event instanceof MqttSubscribedEvent) {
            connectionOf(event.getSource()).subscribed();
        }
    }

    @Override
    public boolean supportsAsyncExecution() {
        return false;
    }

    @Override
    protected BackgroundWork workFor(String name, Object bean, boolean registered) {
        AbstractMqttMessageDrivenChannelAdapter<?, ?> adapter = (AbstractMqttMessageDrivenChannelAdapter<?, ?>) bean;
        Object options = adapter instanceof MqttComponent<?> component ? component.getConnectionInfo() : null;
        ClientManager<?, ?> manager = PrivateMember.MQTT_CLIENT_MANAGER.read(adapter, ClientManager.class);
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
