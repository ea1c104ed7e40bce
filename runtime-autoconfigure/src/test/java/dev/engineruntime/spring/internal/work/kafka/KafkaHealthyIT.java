package dev.engineruntime.spring.internal.work.kafka;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleState;
import dev.engineruntime.ModuleStatus;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Twin;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.kafka.config.ConcurrentKafkaListenerContainerFactory;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.config.MethodKafkaListenerEndpoint;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.KafkaMessageListenerContainer;
import org.springframework.kafka.listener.MessageListener;
import org.springframework.kafka.listener.RecordInterceptor;
import org.springframework.messaging.handler.annotation.support.DefaultMessageHandlerMethodFactory;
import tools.jackson.databind.JsonNode;

/** A healthy Kafka listener is left alone, and neither watching nor a restart changes what it handles. */
class KafkaHealthyIT extends KafkaFixture {

    /** Any failure would end liveness. */
    private static final String STRICT = "engine.modules.adopted: {adopt: true, restart: never, check.timeout: 90ms}";

    @Test
    void aSlowStartAnIdleTopicASlowHandlerAndARebalanceAreNoFailures() {
        AtomicInteger built = new AtomicInteger();
        BeanPostProcessor slowConsumers = new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String name) {
                if (bean instanceof DefaultKafkaConsumerFactory<?, ?> factory) {
                    factory.addPostProcessor(consumer -> {
                        Twin.work(ofMillis(built.incrementAndGet() > 1 ? 1500 : 0));
                        return consumer;
                    });
                }
                return bean;
            }
        };
        App app = onKafka(adopting("kafka", STRICT))
                .bean("twin", adopted)
                .bean("slowConsumers", slowConsumers)
                .set("engine.watch.slow-after=500ms")
                .start();
        container(app, "adopted").stop();
        container(app, "adopted").start();
        await().during(ofSeconds(1))
                .until(() -> work(app, "adopted").path("state").asString().equals("OK"));

        adopted.handler.hangOnce();
        send(0, "slow");
        awaitWork(app, "adopted", "SLOW");
        adopted.handler.release();

        Map<String, Object> same = client("group.id", groupOf(adopted), "enable.auto.commit", "false");
        try (var other = new KafkaConsumer<>(same, new StringDeserializer(), new StringDeserializer())) {
            other.subscribe(List.of(topic));
            while (other.assignment().isEmpty()) {
                other.poll(ofMillis(50));
            }
        }
        send(0, "left");
        send(1, "right");

        adopted.awaitHandled("slow", "left", "right");
        assertLeftAlone(app, "adopted");
        assertThat(built).hasValue(2);
    }

    @Test
    void aBrokerOutageIsDegradedAndRiddenOut() {
        App app = twins(STRICT).start();
        send(0, "before");
        adopted.awaitHandled("before");

        var server = broker.getCluster().brokers().values().iterator().next();
        server.shutdown();
        try {
            assertThat(awaitMessage(app, "adopted", "DEGRADED")).contains("reconnecting");
        } finally {
            server.startup();
        }

        send(0, "after");
        adopted.awaitHandled("after");
        awaitWork(app, "adopted", "OK");
        assertLeftAlone(app, "adopted");
    }

    @Test
    void aPausedListenerIsOffAndAnOperatorCanStillStopIt() {
        App app = twins(STRICT).start();

        container(app, "adopted").pause();
        assertThat(awaitMessage(app, "adopted", "OFF")).contains("paused");
        app.awaitState("adopted", ModuleState.STOPPED);
        app.runtime().stopModule("adopted");
        assertThat(container(app, "adopted").isRunning()).isFalse();
        app.runtime().startModule("adopted");

        assertThat(container(app, "adopted").isPauseRequested()).isTrue();
        container(app, "adopted").resume();
        send(0, "resumed");
        adopted.awaitHandled("resumed");
        assertLeftAlone(app, "adopted");
    }

    @Test
    void twentyRestartsLoseNoRecord() {
        App app = twins("").start();

        assertNoneLostInTwentyRestarts(app, adopted, value -> send(value.hashCode() & 1, value));
    }

    @Test
    void theApplicationKeepsItsInterceptorAndItsThreadNames() {
        customizer = container -> container.setRecordInterceptor(new Filter());
        App app = onKafka(watching(""))
                .bean("twin", watched)
                .set("spring.kafka.listener.concurrency=2")
                .start();
        awaitOnePartitionEach(app, "watched");

        send(0, "dropped", "kept");
        watched.awaitHandled("kept");
        send(1, "other");

        JsonNode entry = awaitWork(app, "watched", one -> one.path("runs").asInt() == 3);
        assertThat(entry.path("description").asString()).isEqualTo("KafkaTwin.onRecord on " + topic);
        assertThat(watched.handled).containsExactly("kept", "other");
        assertThat(trace).containsExactly("dropped", "kept", "other");
        assertThat(watched.handler.threads).containsExactlyInAnyOrder("watched-0-C-1", "watched-1-C-1");
        assertThat(app.runtime().status().modules()).isEmpty();
    }

    @Test
    void aLongPollOfQuickRecordsIsNotSlowAndAHangInItsMiddleIs() {
        send(0, IntStream.range(0, 300).mapToObj(i -> "record-" + i).toArray(String[]::new));
        watched.onMessage = value -> {
            Twin.work(ofMillis(10));
            if (value.equals("record-279")) {
                watched.handler.hangOnce();
            }
        };
        App app = onKafka(watching("engine.watch.slow-after: 2s"))
                .bean("twin", watched)
                .start();

        assertThat(awaitWork(app, "watched", "SLOW").path("runs").asInt()).isEqualTo(280);
        watched.handler.release();

        awaitWork(app, "watched", entry -> entry.path("runs").asInt() == 300);
        assertThat(awaitWork(app, "watched", "OK").path("failures").asInt()).isZero();
    }

    @Test
    void withWatchingOffAContainerIsNotTouched() {
        App app = onKafka(watching("engine.watch.enabled: false"))
                .bean("twin", watched)
                .start();

        assertThat(container(app, "watched").getRecordInterceptor()).isNull();
        assertThat(container(app, "watched").getContainerProperties().getListenerTaskExecutor())
                .isNull();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theListenersSwitchMeansThoseAtStartupWhichAreRequiredLikeABean(boolean watching) throws Exception {
        ContainerProperties properties = new ContainerProperties(topic);
        properties.setMessageListener((MessageListener<String, String>) record -> {});
        var consumers = new DefaultKafkaConsumerFactory<>(
                client("group.id", topic), new StringDeserializer(), new StringDeserializer());
        App app = onKafka(watching("engine: {adopt.listeners: true, modules.named-bean.adopt: true}"))
                .bean("twin", adopted)
                .bean("namedBean", new KafkaMessageListenerContainer<>(consumers, properties))
                .bean("otherBean", new KafkaMessageListenerContainer<>(consumers, properties))
                .set("engine.watch.enabled=" + watching)
                .start();
        registerLate(app, watched);

        assertThat(work(app, "namedBean").path("kind").asString()).isEqualTo("kafka");
        assertThat(app.runtime().status().modules())
                .allMatch(ModuleStatus::required)
                .extracting(ModuleStatus::id)
                .containsExactly("adopted", "namedBean");
    }

    @Test
    void aListenerThatIsRegisteredLaterIsAdoptedByItsKindWithItsRuns() throws Exception {
        App app = onKafka(adopting("kafka", "engine.modules.adopted.run-timeout: 500ms"))
                .start();
        adopted.handler.hangOnce();
        send(0, "hangs");

        registerLate(app, adopted);

        adopted.awaitHandled("hangs");
        assertThat(app.module("adopted").lastFailure().kind()).isEqualTo(EngineFailure.Kind.TIMED_OUT);
        assertThat(app.module("adopted").required()).isFalse();
    }

    private void registerLate(App app, Twin twin) throws NoSuchMethodException {
        DefaultMessageHandlerMethodFactory methods = new DefaultMessageHandlerMethodFactory();
        methods.afterPropertiesSet();
        MethodKafkaListenerEndpoint<String, String> endpoint = new MethodKafkaListenerEndpoint<>();
        endpoint.setId(twin.getId());
        endpoint.setGroupId(groupOf(twin));
        endpoint.setTopics(topic);
        endpoint.setBean(twin);
        endpoint.setMethod(KafkaTwin.class.getDeclaredMethod("onRecord", String.class));
        endpoint.setMessageHandlerMethodFactory(methods);
        app.context
                .getBean(KafkaListenerEndpointRegistry.class)
                .registerListenerContainer(
                        endpoint, app.context.getBean(ConcurrentKafkaListenerContainerFactory.class), true);
    }

    class Filter implements RecordInterceptor<Object, Object> {

        @Override
        public ConsumerRecord<Object, Object> intercept(
                ConsumerRecord<Object, Object> record,
                org.apache.kafka.clients.consumer.Consumer<Object, Object> consumer) {
            trace.add((String) record.value());
            return record.value().equals("dropped") ? null : record;
        }
    }
}
