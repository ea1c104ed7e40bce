package dev.engineruntime.binding;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleState;
import dev.engineruntime.ModuleStatus;
import dev.engineruntime.spring.internal.watch.Watch;
import dev.engineruntime.spring.internal.watch.WorkReport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cloud.stream.binding.BindingsLifecycleController;
import org.springframework.cloud.stream.config.ListenerContainerCustomizer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.CommonContainerStoppingErrorHandler;
import org.springframework.kafka.test.EmbeddedKafkaKraftBroker;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Two functions read one topic on a real broker. One is only watched, and the other adopted. */
class KafkaBindingsIT {

    private static final String WATCHED = "watched-in-0";
    private static final String ADOPTED = "adopted-in-0";

    private static EmbeddedKafkaKraftBroker broker;
    private static KafkaProducer<String, String> producer;

    private final String topic = "topic-" + UUID.randomUUID();
    private ConfigurableApplicationContext context;
    private Functions functions;

    @BeforeAll
    static void startBroker() {
        broker = new EmbeddedKafkaKraftBroker(1, 1);
        broker.brokerProperties(Map.of("group.initial.rebalance.delay.ms", "0", "offsets.topic.num.partitions", "1"));
        broker.afterPropertiesSet();
        producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", broker.getBrokersAsString()),
                new StringSerializer(),
                new StringSerializer());
    }

    @AfterAll
    static void stopBroker() {
        producer.close(Duration.ZERO);
        broker.destroy();
    }

    @AfterEach
    void close() {
        functions.release.countDown();
        context.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"billing", ""})
    void aBindingWhoseContainerHasDiedIsDeadThoughItSaysThatItRuns(String group) {
        start(group, "stop-on-error=true");

        send("throws", "next");

        assertThat(awaitWork(WATCHED, "DEAD").path("message").asString()).contains("IllegalArgumentException: bad");
        eventually(() -> assertThat(functions.adopted).containsExactly("throws", "next"));
        assertThat(module().restartCount()).isOne();
        assertThat(module().required()).isFalse();
        assertThat(bindings().queryState(WATCHED)).singleElement().matches(binding -> binding.isRunning());
        assertThat(functions.watched).isEmpty();
    }

    @Test
    void aFunctionThatHangsIsSlowAndItsRunTimeoutCuresIt() {
        start("billing", "engine.watch.slow-after=500ms", "engine.modules.adopted-in-0.run-timeout=1s");

        send("hangs", "next");

        assertThat(awaitWork(WATCHED, "SLOW").path("description").asString()).startsWith(topic + " in the group");
        eventually(() -> assertThat(functions.adopted).contains("next"));
        assertThat(module().lastFailure().kind()).isEqualTo(EngineFailure.Kind.TIMED_OUT);
        assertThat(functions.watched).isEmpty();
    }

    @Test
    void anErrorEndsItsRunAndTheBindingRecovers() {
        start("billing", "engine.watch.slow-after=500ms");

        send("error", "next");

        assertThat(awaitWork(WATCHED, "DEAD").path("message").asString()).contains("Error");
        eventually(() -> assertThat(functions.adopted).containsExactly("error", "next"));
        assertThat(awaitWork(ADOPTED, "OK").path("failures").asInt()).isOne();
    }

    @Test
    void whatTheApplicationDoesToABindingIsNoFailureAndTwentyRestartsLoseNothing() {
        start("billing");
        bindings().pause(ADOPTED);
        awaitWork(ADOPTED, "OFF");
        bindings().resume(ADOPTED);
        awaitWork(ADOPTED, "OK");
        bindings().stop(ADOPTED);
        eventually(() -> assertThat(module().state()).isEqualTo(ModuleState.STOPPED));
        runtime().startModule(ADOPTED);

        List<String> sent = new ArrayList<>();
        for (int restart = 0; restart < 20; restart++) {
            int before = functions.adopted.size();
            for (int i = 0; i < 10; i++) {
                sent.add("number-" + sent.size());
            }
            send(sent.subList(sent.size() - 10, sent.size()).toArray(String[]::new));
            eventually(() -> assertThat(functions.adopted).hasSizeGreaterThan(before));
            runtime().restartModule(ADOPTED);
        }

        eventually(() -> assertThat(functions.adopted).isEqualTo(sent));
        assertThat(module().lastFailure()).isNull();
    }

    private void start(String group, String... more) {
        broker.addTopics(topic);
        String stream = "spring.cloud.stream.";
        context = new SpringApplicationBuilder(Functions.class)
                .web(WebApplicationType.NONE)
                .registerShutdownHook(false)
                .properties(
                        "spring.main.banner-mode=off",
                        "engine.adopt.kinds=binding",
                        "engine.watch.interval=50ms",
                        "engine.defaults.backoff.initial=50ms",
                        "engine.modules.watched-in-0.adopt=false",
                        "engine.modules.adopted-in-0.check.interval=100ms",
                        "spring.cloud.function.definition=watched;adopted",
                        stream + "kafka.binder.brokers=" + broker.getBrokersAsString(),
                        stream + "kafka.binder.consumer-properties.fetch.max.wait.ms=50",
                        stream + "kafka.default.consumer.start-offset=earliest",
                        stream + "default.consumer.max-attempts=1",
                        stream + "bindings.watched-in-0.destination=" + topic,
                        stream + "bindings.watched-in-0.group=" + topic + "-watched",
                        stream + "bindings.adopted-in-0.destination=" + topic,
                        stream + "bindings.adopted-in-0.group=" + group)
                .properties(more)
                .run();
        functions = context.getBean(Functions.class);
    }

    private void send(String... values) {
        Stream.of(values).forEach(value -> producer.send(new ProducerRecord<>(topic, value)));
        producer.flush();
    }

    private EngineRuntime runtime() {
        return context.getBean(EngineRuntime.class);
    }

    private ModuleStatus module() {
        return runtime().status().module(ADOPTED);
    }

    private BindingsLifecycleController bindings() {
        return context.getBean(BindingsLifecycleController.class);
    }

    private JsonNode awaitWork(String id, String state) {
        AtomicReference<JsonNode> seen = new AtomicReference<>();
        eventually(() -> {
            JsonNode report = JsonMapper.shared()
                    .valueToTree(new WorkReport(null)
                            .of(context.getBean(Watch.class).reportedAfresh())
                            .map());
            seen.set(report.get("work")
                    .valueStream()
                    .filter(entry -> entry.get("id").asString().equals(id))
                    .findFirst()
                    .orElse(report));
            assertThat(seen.get().path("state").asString()).as("%s", report).isEqualTo(state);
        });
        return seen.get();
    }

    private static void eventually(ThrowingRunnable assertion) {
        await().atMost(ofSeconds(60)).pollInterval(ofMillis(5)).untilAsserted(assertion);
    }

    @EnableAutoConfiguration
    static class Functions {

        final List<String> watched = new CopyOnWriteArrayList<>();
        final List<String> adopted = new CopyOnWriteArrayList<>();
        final CountDownLatch release = new CountDownLatch(1);

        @Bean
        Consumer<String> watched() {
            return faultyOnce(watched);
        }

        @Bean
        Consumer<String> adopted() {
            return faultyOnce(adopted);
        }

        @Bean
        ListenerContainerCustomizer<AbstractMessageListenerContainer<?, ?>> errorHandler(Environment settings) {
            return (container, destination, group) -> {
                if (settings.containsProperty("stop-on-error")) {
                    container.setCommonErrorHandler(new CommonContainerStoppingErrorHandler());
                }
            };
        }

        private Consumer<String> faultyOnce(List<String> handled) {
            AtomicBoolean first = new AtomicBoolean(true);
            return message -> {
                try {
                    switch (first.getAndSet(false) ? message : "") {
                        case "throws" -> throw new IllegalArgumentException("bad");
                        case "error" -> throw new StackOverflowError("simulated");
                        case "hangs" -> release.await();
                        default -> Thread.sleep(3);
                    }
                } catch (InterruptedException interrupt) {
                    throw new IllegalStateException(interrupt);
                }
                handled.add(message);
            };
        }
    }
}
