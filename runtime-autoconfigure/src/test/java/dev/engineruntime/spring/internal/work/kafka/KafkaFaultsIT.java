package dev.engineruntime.spring.internal.work.kafka;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Twin;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.apache.kafka.streams.kstream.Consumed;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.kafka.config.KafkaStreamsConfiguration;
import org.springframework.kafka.config.KafkaStreamsCustomizer;
import org.springframework.kafka.config.StreamsBuilderFactoryBean;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.listener.CommonContainerStoppingErrorHandler;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.transaction.KafkaTransactionManager;
import tools.jackson.databind.JsonNode;

/** What goes wrong with Kafka's listeners and with Streams is noticed, and cured where they are adopted. */
class KafkaFaultsIT extends KafkaFixture {

    private static final StreamsUncaughtExceptionHandler REPLACE_THREAD =
            exception -> StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.REPLACE_THREAD;

    @Test
    void aHandlerThatHangsPastThePollIntervalIsSlowAndItsRunTimeoutCuresIt() {
        twins.forEach(twin -> twin.handler.hangOnce());
        App app = twins("engine.modules.adopted.run-timeout: 1s")
                .set("spring.kafka.consumer.properties.max.poll.interval.ms=2000")
                .start();

        send(0, "hangs", "next");

        adopted.awaitHandled("hangs", "next");
        assertThat(app.module("adopted").lastFailure().kind()).isEqualTo(EngineFailure.Kind.TIMED_OUT);
        JsonNode slow = awaitWork(app, "watched", "SLOW");
        assertThat(slow.path("message").asString()).contains("max.poll.interval.ms of 2000");
        assertThat(slow.path("waitingAt").asString()).contains("Steerable");
        assertThat(container(app, "watched").isInExpectedState()).isTrue();
        assertThat(watched.handled).isEmpty();
        assertThat(watched.handler.interrupts).hasValue(0);
        watched.handler.release();
        awaitWork(app, "watched", "OK");
    }

    @Test
    void aBatchThatIgnoresItsInterruptLeavesTheModuleStuck() {
        adopted.handler.hangOnce().ignoresInterrupts = true;
        App app = twins("engine.modules.adopted: {run-timeout: 500ms, stop-timeout: 500ms}")
                .set("spring.kafka.listener.type=batch")
                .start();

        send(0, "hangs");

        app.awaitState("adopted", ModuleState.STUCK);
        assertThat(awaitWork(app, "adopted", "DEAD").path("waitingAt").asString())
                .contains("Steerable");
        adopted.handler.release();
    }

    @Test
    void anErrorIsNamedAndTheOtherConsumerFinishesItsPollWithLivenessUp() {
        App app = twins("engine.modules.adopted: {adopt: true, stop-timeout: 1s}")
                .set("spring.kafka.listener.concurrency=2")
                .start();
        twins.forEach(twin -> awaitOnePartitionEach(app, twin.getId()));
        twins.forEach(twin -> twin.once("fatal", () -> {
            throw new StackOverflowError("simulated");
        }));
        adopted.handler.hangOnce();
        send(1, "long");
        adopted.handler.awaitHang();

        send(0, "fatal");

        assertThat(awaitFailure(app, "adopted").message()).contains("StackOverflowError: simulated");
        await().during(ofMillis(2500)).until(() -> app.module("adopted").state() != ModuleState.STUCK);
        adopted.handler.release();
        adopted.awaitHandled("long", "fatal");
        assertThat(adopted.handled).doesNotHaveDuplicates();
        assertThat(adopted.handler.interrupts).hasValue(0);
        assertThat(app.module("adopted").required()).isTrue();
        assertThat(app.runtime().status().live()).isTrue();
        assertThat(awaitMessage(app, "watched", "DEAD")).contains("StackOverflowError: simulated");
        assertThat(watched.handled).doesNotContain("fatal");
    }

    @Test
    void giveUpOnCanNameWhatMadeAnErrorHandlerStopTheContainer() {
        customizer = container -> container.setCommonErrorHandler(new CommonContainerStoppingErrorHandler());
        twins.forEach(twin -> twin.handler.toThrow = new IllegalArgumentException("bad record"));
        App app = twins("engine.modules.adopted.give-up-on: java.lang.IllegalArgumentException")
                .start();

        send(0, "bad");

        assertThat(awaitMessage(app, "watched", "DEAD")).contains("IllegalArgumentException: bad record");
        assertThat(awaitFailure(app, "adopted").exceptionType()).isEqualTo(IllegalArgumentException.class.getName());
        app.awaitState("adopted", ModuleState.FAILED);
        assertThat(app.module("adopted").restartCount()).isZero();
        assertThat(adopted.handler.begun).hasValue(1);
    }

    @Test
    void giveUpOnCanNameAFencedInstance() {
        App app = twins("engine.modules.adopted.give-up-on: " + FencedInstanceIdException.class.getName())
                .set("spring.kafka.consumer.properties.group.instance.id=pod")
                .start();
        send(0, "first");

        for (Twin twin : twins) {
            twin.awaitHandled("first");
            Map<String, Object> same = client("group.id", groupOf(twin), "group.instance.id", "pod-0");
            try (var rival = new KafkaConsumer<>(same, new StringDeserializer(), new StringDeserializer())) {
                rival.subscribe(List.of(topic));
                while (rival.assignment().isEmpty()) {
                    rival.poll(ofMillis(50));
                }
            }
        }

        assertThat(awaitMessage(app, "watched", "DEAD")).contains("FencedInstanceIdException");
        assertThat(awaitFailure(app, "adopted").exceptionType()).isEqualTo(FencedInstanceIdException.class.getName());
        app.awaitState("adopted", ModuleState.FAILED);
        assertThat(app.module("adopted").restartCount()).isZero();
    }

    @Test
    void aChildThatStopsWhenFencedIsDeadThoughItsContainerRuns() {
        customizer = container -> {
            var producers = new DefaultKafkaProducerFactory<>(client(), new StringSerializer(), new StringSerializer());
            producers.setTransactionIdPrefix(topic + "-" + container.getListenerId() + "-");
            container
                    .getContainerProperties()
                    .setKafkaAwareTransactionManager(new KafkaTransactionManager<>(producers));
            container.getContainerProperties().setStopContainerWhenFenced(true);
        };
        twins.forEach(twin -> twin.once("fenced", () -> {
            Map<String, Object> same = client("transactional.id", groupOf(twin) + "-0");
            try (var rival = new KafkaProducer<>(same, new StringSerializer(), new StringSerializer())) {
                rival.initTransactions();
            }
        }));
        App app = twins("").start();

        send(0, "fenced");

        assertThat(awaitMessage(app, "watched", "DEAD")).contains("ProducerFencedException");
        assertThat(awaitFailure(app, "adopted").exceptionType()).isEqualTo(ProducerFencedException.class.getName());
        send(0, "next");
        adopted.awaitHandled("next");
        assertThat(container(app, "watched").isInExpectedState()).isTrue();
        assertThat(watched.handled).doesNotContain("next");
    }

    @Test
    void aRefusalThatIsRetriedIsDegradedAndOneThatIsNotIsDead() throws Exception {
        List<Twin> patient = List.of(new KafkaTwin("retrying"), new KafkaTwin("restarting"));
        customizer = container -> {
            ContainerProperties properties = container.getContainerProperties();
            properties.setRestartAfterAuthExceptions(container.getListenerId().equals("restarting"));
            if (container.getListenerId().equals("retrying")) {
                properties.setAuthExceptionRetryInterval(ofMillis(100));
            }
        };
        send(0, "guarded");
        AclBinding denial = new AclBinding(
                new ResourcePattern(ResourceType.TOPIC, topic, PatternType.LITERAL),
                new AccessControlEntry("User:*", "*", AclOperation.READ, AclPermissionType.DENY));
        admin.createAcls(List.of(denial)).all().get();
        eventually(() -> assertThat(
                        admin.describeAcls(AclBindingFilter.ANY).values().get())
                .contains(denial));
        App app = twins("")
                .bean("third", patient.get(0))
                .bean("fourth", patient.get(1))
                .set("spring.kafka.consumer.properties.metadata.max.age.ms=1000")
                .start();

        assertThat(awaitMessage(app, "retrying", "DEGRADED")).contains("refuses its access");
        awaitWork(app, "restarting", entry -> entry.path("message").asString().contains("Spring restarts it"));
        assertThat(awaitMessage(app, "watched", "DEAD")).contains("AuthorizationException");
        assertThat(awaitFailure(app, "adopted").exceptionType()).isEqualTo(AuthorizationException.class.getName());

        eventually(() ->
                assertThat(stateChanges(app, "retrying")).endsWith("DEGRADED").containsOnlyOnce("DEGRADED"));

        admin.deleteAcls(List.of(denial.toFilter())).all().get();

        adopted.awaitHandled("guarded");
        for (Twin twin : patient) {
            twin.awaitHandled("guarded");
            assertLeftAlone(app, twin.getId());
        }
        awaitWork(app, "retrying", "OK");
        assertThat(watched.handled).isEmpty();
    }

    @Test
    void aStreamsClientInErrorIsDeadThoughItsFactoryRuns(@TempDir Path state) {
        Twin replacing = new Twin("replacing");
        Twin customized = new Twin("customized");
        App app = onKafka(adopting("kafka-streams", ""));
        for (Twin twin : List.of(watched, adopted, replacing, customized)) {
            twin.once("fatal", () -> {
                throw new IllegalArgumentException("bad record");
            });
            app.bean(twin.getId(), new Topology(twin, state));
        }
        app.start();

        send(0, "fatal", "next");

        assertThat(awaitMessage(app, "watched", "DEAD")).contains("ERROR", "IllegalArgumentException: bad record");
        adopted.awaitHandled("fatal", "next");
        replacing.awaitHandled("fatal", "next");
        customized.awaitHandled("fatal", "next");
        assertLeftAlone(app, "customized");
        assertThat(app.module("adopted").lastFailure().exceptionType()).endsWith("StreamsException");
        assertThat(app.context
                        .getBean("&watched", StreamsBuilderFactoryBean.class)
                        .isRunning())
                .isTrue();
        assertThat(watched.handled).isEmpty();

        StreamsBuilderFactoryBean factory = app.context.getBean("&replacing", StreamsBuilderFactoryBean.class);
        factory.getKafkaStreams().pause();
        assertThat(awaitMessage(app, "replacing", "OFF")).contains("paused");
        factory.stop();
        await().during(ofMillis(1500)).until(() -> !factory.isRunning());
        assertLeftAlone(app, "replacing");
        app.awaitState("replacing", ModuleState.STOPPED);
        app.runtime().startModule("replacing");
        send(0, "last");
        replacing.awaitHandled("last");
        app.close();
    }

    @ParameterizedTest
    @CsvSource({"replacing, bad record", "onClient, client's log"})
    void aStreamsClientWhoseThreadsKeepBeingReplacedIsFailing(String id, String cause, @TempDir Path state) {
        Twin replacing = new Twin(id);
        replacing.handler.toThrow = new IllegalArgumentException("bad record");
        App app = onKafka(watching(""))
                .bean("replacing", new Topology(replacing, state))
                .start();

        send(0, "fatal");

        // Each replaced thread ends with an uncaught exception, which Awaitility would take for the test's.
        await().dontCatchUncaughtExceptions()
                .atMost(ofSeconds(60))
                .until(() -> work(app, "replacing").path("state").asString().equals("FAILING"));
        assertThat(work(app, "replacing").get("message").asString()).contains("being replaced", cause);
        app.close();
    }

    static class OwnClient implements KafkaStreamsCustomizer {

        @Override
        public KafkaStreams initKafkaStreams(
                org.apache.kafka.streams.Topology topology, Properties properties, KafkaClientSupplier clients) {
            KafkaStreams client = new KafkaStreams(topology, properties, clients);
            client.setUncaughtExceptionHandler(REPLACE_THREAD);
            return client;
        }

        @Override
        public void customize(KafkaStreams client) {}
    }

    class Topology extends StreamsBuilderFactoryBean {

        private final Twin twin;

        Topology(Twin twin, Path state) {
            super(new KafkaStreamsConfiguration(client(
                    "application.id",
                    groupOf(twin),
                    "state.dir",
                    state.toString(),
                    "session.timeout.ms",
                    "3000",
                    "heartbeat.interval.ms",
                    "200")));
            this.twin = twin;
            if (twin.getId().equals("replacing")) {
                setStreamsUncaughtExceptionHandler(REPLACE_THREAD);
            } else if (twin.getId().equals("onClient")) {
                setKafkaStreamsCustomizer(client -> client.setUncaughtExceptionHandler(REPLACE_THREAD));
            } else if (twin.getId().equals("customized")) {
                setKafkaStreamsCustomizer(new OwnClient());
            }
        }

        @Override
        protected StreamsBuilder createInstance() {
            StreamsBuilder builder = super.createInstance();
            builder.stream(topic, Consumed.with(Serdes.String(), Serdes.String()))
                    .foreach((key, value) -> twin.handle(value));
            return builder;
        }
    }
}
