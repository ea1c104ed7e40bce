package dev.engineruntime.spring.internal.work.mqtt;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Broker;
import dev.engineruntime.spring.fixture.BrokerFixture;
import dev.engineruntime.spring.fixture.Inbox;
import dev.engineruntime.spring.fixture.Relay;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.paho.client.mqttv3.MqttClient;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.mqttv5.client.MqttConnectionOptions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.integration.config.EnableIntegration;
import org.springframework.integration.mqtt.core.DefaultMqttPahoClientFactory;
import org.springframework.integration.mqtt.core.Mqttv3ClientManager;
import org.springframework.integration.mqtt.event.MqttConnectionFailedEvent;
import org.springframework.integration.mqtt.event.MqttSubscribedEvent;
import org.springframework.integration.mqtt.inbound.AbstractMqttMessageDrivenChannelAdapter;
import org.springframework.integration.mqtt.inbound.MqttPahoMessageDrivenChannelAdapter;
import org.springframework.integration.mqtt.inbound.Mqttv5PahoMessageDrivenChannelAdapter;

@SuppressWarnings("removal")
class MqttAdaptersIT extends BrokerFixture {

    private static final String ADOPTED = "engine.adopt.kinds: mqtt\n";

    private final Map<String, Inbox> inboxes = new HashMap<>();
    private Broker broker;
    private Relay relay;
    private MqttClient sender;
    private boolean reconnects;
    private boolean cleanSession = true;

    @BeforeEach
    void startBroker(@TempDir Path folder) throws IOException, MqttException {
        broker = Broker.mosquitto(folder);
        relay = new Relay(broker.port);
        sender = new MqttClient(url(broker.port), "sender", null);
        MqttConnectOptions options = new MqttConnectOptions();
        options.setMaxInflight(1000);
        sender.connect(options);
    }

    @AfterEach
    void stopBroker() throws IOException, MqttException {
        closeApplications();
        if (sender != null) {
            sender.disconnect(0);
            sender.close();
            relay.close();
            broker.close();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 5})
    void watchedOnlyAnAdapterThatHasLostItsConnectionSaysThatItRunsAndStaysDead(int version) throws IOException {
        var adapter = adapter("sensors", version);
        App app = mqtt("").bean("sensors", adapter).start();
        awaitConsuming("sensors");

        relay.cut();
        relay.mend();

        staysDead(app, "sensors", "no connection", inboxes.get("sensors"), message -> send("sensors", message));
        assertThat(adapter.isRunning()).isTrue();
        assertThat(work(app, "sensors").get("description").asString()).isEqualTo("sensors");
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 5})
    void adoptedByItsBeanNameItIsRequiredAndIsRestartedUntilTheBrokerIsBack(int version) throws IOException {
        var adapter = adapter("mqttInbound", version);
        App app = mqtt("engine.modules.mqttInbound.adopt: true")
                .bean("mqttInbound", adapter)
                .start();
        adapter.setQuiescentTimeout(ofSeconds(100).toMillis());
        awaitConsuming("mqttInbound");

        relay.cut();
        eventually(() ->
                assertThat(app.module("mqttInbound").consecutiveFailures()).isGreaterThan(2));
        assertThat(app.module("mqttInbound").lastFailure().exceptionType()).endsWith("MqttException");
        assertThat(app.runtime().status().ready()).isFalse();
        relay.mend();

        awaitConsuming("mqttInbound");
        eventually(() -> assertThat(app.runtime().status().ready()).isTrue());
        adapter.setQuiescentTimeout(100);
    }

    @Test
    void anExceptionOfTheHandlerEndsTheConnectionAndIsNamed() {
        App app = mqtt("").bean("sensors", adapter("sensors", 3)).start();
        awaitConsuming("sensors");

        inboxes.get("sensors").throwOnce(new IllegalArgumentException("bad reading"));
        send("sensors", "a");

        assertThat(awaitWork(app, "sensors", "DEAD").get("message").asString()).contains("bad reading");
    }

    @Test
    void aRefusedSubscriptionIsDeadThoughTheAdapterAnnouncesIt() {
        reconnects = true;
        var adapter = adapter("sensors", 3);
        App app = mqtt("").bean("sensors", adapter).start();
        awaitConsuming("sensors");

        // As the adapter publishes them. Mosquitto's access lists grant every subscription, and filter messages.
        app.context.publishEvent(
                new MqttConnectionFailedEvent(adapter, new MqttException(MqttException.REASON_CODE_SUBSCRIBE_FAILED)));
        app.context.publishEvent(new MqttSubscribedEvent(adapter, "Connected and subscribed"));

        throughout(
                ofMillis(1500),
                () -> assertThat(work(app, "sensors").path("message").asString())
                        .contains("refused"));
    }

    @Test
    void adaptersThatShareAClientAreAllRevived() throws IOException {
        Mqttv3ClientManager manager = new Mqttv3ClientManager(optionsOf3(), "shared");
        manager.setQuiescentTimeout(100);
        manager.setDisconnectCompletionTimeout(20);
        App app = mqtt(ADOPTED)
                .bean("manager", manager)
                .bean("one", feeding("one", new MqttPahoMessageDrivenChannelAdapter(manager, "one")))
                .bean("two", feeding("two", new MqttPahoMessageDrivenChannelAdapter(manager, "two")))
                .start();
        awaitConsuming("one", "two");

        relay.cut();
        eventually(() -> assertThat(app.module("one").consecutiveFailures()).isGreaterThan(1));
        relay.mend();

        awaitConsuming("one", "two");
        awaitWork(app, "one", "OK");
        awaitWork(app, "two", "OK");
    }

    @Test
    void aBrokerThatIsDownAtStartupOrLaterIsNoFailureWhereTheClientReconnectsNorIsAStopOnPurpose() throws IOException {
        reconnects = true;
        List<String> ids = List.of("three", "five");
        var three = adapter("three", 3);
        relay.cut();
        App app = mqtt(ADOPTED)
                .bean("three", three)
                .bean("five", adapter("five", 5))
                .start();
        ids.forEach(id -> awaitWork(app, id, "DEGRADED"));
        relay.mend();
        awaitConsuming("three", "five");
        ids.forEach(id -> awaitWork(app, id, "OK"));

        relay.cut();
        ids.forEach(id -> awaitWork(app, id, "DEGRADED"));
        relay.mend();
        awaitConsuming("three", "five");
        three.stop();

        awaitWork(app, "three", "OFF");
        awaitWork(app, "five", "OK");
        throughout(ofMillis(500), () -> neverFailed(app, "three", "five"));
    }

    @Test
    void withALastingSessionTwentyRestartsLoseNoMessage() {
        cleanSession = false;
        App app = mqtt(ADOPTED).bean("sensors", adapter("sensors", 3)).start();
        awaitConsuming("sensors");

        noneMissingAfterTwentyRestarts(app, "sensors", inboxes.get("sensors"), message -> send("sensors", message));
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 5})
    void aRestartLetsAHandlerFinish(int version) {
        cleanSession = false;
        App app = mqtt(ADOPTED + "engine.modules.sensors.stop-timeout: 1s")
                .bean("sensors", adapter("sensors", version))
                .start();
        awaitConsuming("sensors");

        restartWaitsForHandler(
                app, "sensors", inboxes.get("sensors"), message -> send("sensors", message), ofMillis(1500));
    }

    private App mqtt(String yaml) {
        return checking(yaml).with(Enabled.class);
    }

    private AbstractMqttMessageDrivenChannelAdapter<?, ?> adapter(String id, int version) {
        if (version == 3) {
            DefaultMqttPahoClientFactory factory = new DefaultMqttPahoClientFactory();
            factory.setConnectionOptions(optionsOf3());
            return feeding(id, new MqttPahoMessageDrivenChannelAdapter(id, factory, id));
        }
        MqttConnectionOptions options = new MqttConnectionOptions();
        options.setServerURIs(new String[] {url(relay.port())});
        options.setAutomaticReconnect(reconnects);
        options.setMaxReconnectDelay(1000);
        options.setCleanStart(cleanSession);
        options.setSessionExpiryInterval(cleanSession ? 0 : ofSeconds(600).toSeconds());
        return feeding(id, new Mqttv5PahoMessageDrivenChannelAdapter(options, id, id));
    }

    private MqttConnectOptions optionsOf3() {
        MqttConnectOptions options = new MqttConnectOptions();
        options.setServerURIs(new String[] {url(relay.port())});
        options.setAutomaticReconnect(reconnects);
        options.setMaxReconnectDelay(1000);
        options.setCleanSession(cleanSession);
        return options;
    }

    private <A extends AbstractMqttMessageDrivenChannelAdapter<?, ?>> A feeding(String id, A adapter) {
        Inbox inbox = new Inbox();
        inboxes.put(id, inbox);
        // Paho waits these out at most stops.
        adapter.setQuiescentTimeout(100);
        adapter.setDisconnectCompletionTimeout(20);
        adapter.setOutputChannel((message, timeout) -> {
            inbox.take(
                    message.getPayload() instanceof byte[] bytes ? new String(bytes) : (String) message.getPayload());
            return true;
        });
        return adapter;
    }

    // What is sent before the subscription is lost, so it is sent until it arrives.
    private void awaitConsuming(String... ids) {
        String message = "at " + System.nanoTime();
        for (String id : ids) {
            eventually(() -> {
                send(id, message);
                assertThat(inboxes.get(id).handled).as(id).contains(message);
            });
        }
    }

    private void send(String topic, String message) {
        try {
            sender.publish(topic, message.getBytes(), 1, false);
        } catch (MqttException failed) {
            throw new AssertionError(failed);
        }
    }

    private static String url(int port) {
        return "tcp://" + Broker.HOST + ":" + port;
    }

    @EnableIntegration
    static class Enabled {}
}
