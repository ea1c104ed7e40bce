package dev.engineruntime.spring.internal.work.kafka;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.listener.MessageListenerContainer;
import org.springframework.kafka.test.EmbeddedKafkaBroker;
import org.springframework.kafka.test.EmbeddedKafkaKraftBroker;

class KafkaListenersIT extends AppFixture {

    private static EmbeddedKafkaBroker broker;

    private final Listeners listeners = new Listeners();

    @BeforeAll
    static void startBroker() {
        broker = new EmbeddedKafkaKraftBroker(1, 2, "orders", "quiet", "long");
        broker.afterPropertiesSet();
    }

    @AfterAll
    static void stopBroker() {
        broker.destroy();
    }

    @Test
    @SuppressWarnings("unchecked")
    void anErrorKillsAConsumerAndTheEngineBringsItBackWithNoRecordLost() {
        App app = start();
        KafkaTemplate<String, String> kafka = app.context.getBean(KafkaTemplate.class);
        IntStream.range(0, 40)
                .forEach(i -> kafka.send("orders", i % 2, null, "order-" + i).join());

        App.eventually(() -> assertThat(listeners.consumed).hasSize(40));
        app.awaitState("orders", ModuleState.RUNNING);
        assertThat(app.module("orders").restartCount()).isOne();
        assertThat(app.module("orders").lastFailure().message()).contains("stopped abnormally");
    }

    @Test
    void whatTheApplicationStoppedPausedOrNeverStartedIsLeftAlone() {
        App app = app(Server.NONE).bean("clock", clock);
        KafkaListenerEndpointRegistry registry =
                start(app, "left-alone").context.getBean(KafkaListenerEndpointRegistry.class);
        MessageListenerContainer stopped = registry.getListenerContainer("quiet");
        clock.advance(ofSeconds(1));
        assertThat(app.module("quiet").state()).isEqualTo(ModuleState.RUNNING);
        stopped.pause();
        clock.advance(ofSeconds(10));
        assertThat(stopped.isPauseRequested()).isTrue();
        stopped.stop();
        clock.advance(ofSeconds(60));

        assertThat(stopped.isRunning()).isFalse();
        assertThat(registry.getListenerContainer("manual").isRunning()).isFalse();
        assertThat(Stream.of("quiet", "manual").map(app::module))
                .allMatch(module -> module.state() == ModuleState.STOPPED && module.lastFailure() == null);
        assertThat(app.runtime().status().ready()).isTrue();
    }

    @Test
    @SuppressWarnings("unchecked")
    void theTimelineSaysWhenTheModulesStopUnderALongBatch() {
        App app = app(Server.NONE)
                .using("kafka")
                .module("a", new Traced())
                .bean("slow", new SlowListener(trace, release))
                .set(
                        "spring.kafka.bootstrap-servers=" + broker.getBrokersAsString(),
                        "spring.kafka.consumer.auto-offset-reset=earliest",
                        "spring.lifecycle.timeout-per-shutdown-phase=300ms")
                .start();
        EngineRuntime runtime = app.runtime();
        app.context.getBean(KafkaTemplate.class).send("long", "record");
        App.eventually(() -> assertThat(trace).contains("record"));

        App.inBackground(app::close);

        App.eventually(() -> assertThat(trace).contains("-a"));
        assertThat(runtime.timeline().stream().filter(event -> event.type().equals("drain_timed_out")))
                .singleElement()
                .satisfies(event -> assertThat(event.message())
                        .contains("Kafka listener 'slow'", "spring.kafka.listener.immediate-stop"));
    }

    private App start() {
        listeners.poisoned.set(true);
        return start(app(Server.NONE), "recovers");
    }

    private App start(App app, String group) {
        return app.using("kafka")
                .bean("listeners", listeners)
                .set(
                        "engine.adopt.listeners=true",
                        "spring.kafka.bootstrap-servers=" + broker.getBrokersAsString(),
                        "spring.kafka.consumer.auto-offset-reset=earliest",
                        "group=" + group,
                        "spring.kafka.consumer.properties.session.timeout.ms=6000",
                        "spring.kafka.consumer.heartbeat-interval=500ms")
                .start();
    }

    record SlowListener(List<String> trace, CountDownLatch release) {

        @KafkaListener(id = "slow", topics = "long")
        void handle(String value) throws InterruptedException {
            trace.add(value);
            release.await();
        }
    }

    static class Listeners {

        final Set<String> consumed = ConcurrentHashMap.newKeySet();
        final AtomicBoolean poisoned = new AtomicBoolean();

        @KafkaListener(id = "orders", groupId = "${group}", topics = "orders", concurrency = "2")
        void order(ConsumerRecord<String, String> order) {
            if (order.value().equals("order-20") && poisoned.getAndSet(false)) {
                throw new OutOfMemoryError("simulated");
            }
            consumed.add(order.value());
        }

        @KafkaListener(id = "quiet", groupId = "${group}-quiet", topics = "quiet")
        void quiet(String ignored) {}

        @KafkaListener(id = "manual", topics = "quiet", autoStartup = "false")
        void manual(String ignored) {}
    }
}
