package dev.engineruntime.spring.internal.work.rabbit;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Broker;
import dev.engineruntime.spring.fixture.BrokerFixture;
import dev.engineruntime.spring.fixture.Inbox;
import dev.engineruntime.spring.fixture.Relay;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.amqp.core.AcknowledgeMode;
import org.springframework.amqp.core.MessageListener;
import org.springframework.amqp.core.Queue;
import org.springframework.amqp.rabbit.annotation.EnableRabbit;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.amqp.rabbit.config.AbstractRabbitListenerContainerFactory;
import org.springframework.amqp.rabbit.config.DirectRabbitListenerContainerFactory;
import org.springframework.amqp.rabbit.config.SimpleRabbitListenerContainerFactory;
import org.springframework.amqp.rabbit.config.SimpleRabbitListenerEndpoint;
import org.springframework.amqp.rabbit.connection.CachingConnectionFactory;
import org.springframework.amqp.rabbit.core.RabbitAdmin;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer;
import org.springframework.amqp.rabbit.listener.QueuesNotAvailableException;
import org.springframework.amqp.rabbit.listener.RabbitListenerEndpointRegistry;
import org.springframework.amqp.rabbit.listener.SimpleMessageListenerContainer;
import org.springframework.util.backoff.FixedBackOff;
import tools.jackson.databind.JsonNode;

/** Two listeners, named after the simple and the direct container that they run in. */
class RabbitListenersIT extends BrokerFixture {

    private static final String ADOPTED = "engine.adopt.kinds: rabbit\n";
    private static final List<String> BOTH = List.of("simple", "direct");

    private static Broker broker;
    private static CachingConnectionFactory sender;
    private static RabbitAdmin admin;

    private final Listeners listeners = new Listeners();
    private final SimpleRabbitListenerContainerFactory simple = new SimpleRabbitListenerContainerFactory();
    private final DirectRabbitListenerContainerFactory direct = new DirectRabbitListenerContainerFactory();
    private final List<Throwable> errors = new CopyOnWriteArrayList<>();
    private Relay relay;
    private CachingConnectionFactory connections;

    @BeforeAll
    static void startBroker(@TempDir Path folder) throws IOException {
        broker = Broker.rabbitMq(folder);
        sender = new CachingConnectionFactory(Broker.HOST, broker.port);
        admin = new RabbitAdmin(sender);
    }

    @AfterAll
    static void stopBroker() throws IOException {
        if (broker != null) {
            sender.destroy();
            broker.close();
        }
    }

    @BeforeEach
    void prepare() throws IOException {
        relay = new Relay(broker.port);
        connections = new CachingConnectionFactory(Broker.HOST, relay.port());
        Stream.of("simple", "direct", "unusual", "future").forEach(this::declare);
        for (AbstractRabbitListenerContainerFactory<?> factory : List.of(simple, direct)) {
            factory.setConnectionFactory(connections);
            factory.setRecoveryInterval(100L);
            factory.setFailedDeclarationRetryInterval(50L);
            factory.setErrorHandler(errors::add);
        }
        simple.setReceiveTimeout(20L);
    }

    @AfterEach
    void closeRelay() throws IOException {
        closeApplications();
        relay.close();
    }

    @Test
    void watchingCountsRunsAndKeepsTheApplicationsAdviceInItsOrder() {
        simple.setAdviceChain(traced("outer"), traced("inner"));
        App app = rabbit("").start();

        listeners.simple.throwOnce(new IllegalArgumentException("bad order"));
        send("simple", "a");

        JsonNode entry = awaitWork(app, "simple", seen -> seen.path("runs").asInt() == 2);
        assertThat(entry.get("failures").asInt()).isEqualTo(1);
        assertThat(entry.get("kind").asString()).isEqualTo("rabbit");
        assertThat(entry.get("description").asString()).isEqualTo("Listeners.onSimple on simple-" + own);
        assertThat(trace).containsExactly("outer", "inner", "outer", "inner");
        assertThat(errors).singleElement().extracting(Throwable::getCause).isInstanceOf(IllegalArgumentException.class);
        assertThat(app.runtime().status().modules()).isEmpty();
    }

    @Test
    void watchedOnlyAContainerThatAnErrorHasStoppedStaysDead() {
        App app = rabbit("").start();

        listeners.simple.overflowOnce();
        send("simple", "a");

        staysDead(app, "simple", "StackOverflowError", listeners.simple, to("simple"));
    }

    @Test
    void aHandlerThatLeavesItsInterruptFlagSetKillsItsContainer() {
        App app = rabbit("").bean("interrupting", new Unusual()).start();

        send("unusual", "interrupt");

        assertThat(awaitWork(app, "interrupting", "DEAD").get("message").asString())
                .contains("interrupt flag");
    }

    @Test
    void aFailedFutureIsAFailure() {
        simple.setDefaultRequeueRejected(false);
        simple.setAcknowledgeMode(AcknowledgeMode.MANUAL);
        App app = rabbit("").bean("unusual", new Unusual()).start();

        List.of("a", "b", "c").forEach(message -> send("future", message));

        assertThat(awaitWork(app, "future", "FAILING").get("message").asString())
                .contains("no stock");
        assertThat(work(app, "future").get("runs").asInt()).isEqualTo(3);
    }

    @Test
    void adoptedItIsRestartedAndTheMessageComesAgain() {
        App app = rabbit(ADOPTED).start();

        listeners.simple.overflowOnce();
        send("simple", "a");

        listeners.simple.awaitMessage("a");
        assertThat(app.module("simple").lastFailure().exceptionType()).isEqualTo(StackOverflowError.class.getName());
        awaitWork(app, "simple", "OK");
    }

    @Test
    void watchedOnlyADeletedQueueEndsTheSimpleContainerForGood() {
        App app = rabbit("").start();

        admin.deleteQueue(queue("simple"));
        awaitWork(app, "simple", "DEAD");
        declare("simple");

        staysDead(app, "simple", "NOT_FOUND", listeners.simple, to("simple"));
    }

    @Test
    void adoptedItConsumesOnceTheQueueIsBackAndTheDirectContainerIsLeftToMendItself() {
        App app = rabbit(ADOPTED).start();
        awaitBothConsuming();

        BOTH.forEach(id -> admin.deleteQueue(queue(id)));
        eventually(() -> assertThat(app.module("simple").lastFailure()).isNotNull());
        awaitWork(app, "direct", entry -> entry.path("message").asString().contains("missing queue"));
        assertThat(work(app, "direct").get("state").asString()).isEqualTo("DEGRADED");
        eventually(() -> assertThat(app.module("simple").consecutiveFailures()).isGreaterThan(1));
        BOTH.forEach(this::declare);

        awaitBothConsuming();
        BOTH.forEach(id -> awaitWork(app, id, "OK"));
        neverFailed(app, "direct");
    }

    @Test
    void giveUpOnCanNameTheCause() {
        App app = rabbit(ADOPTED + "engine.modules.simple.give-up-on: " + QueuesNotAvailableException.class.getName())
                .start();

        admin.deleteQueue(queue("simple"));

        awaitWork(app, "simple", entry -> entry.path("message").asString().contains("given up"));
        assertThat(app.module("simple").restartCount()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"simple", "direct"})
    void watchedOnlyAHungHandlerIsSlowAndIsLeftAlone(String id) {
        App app = rabbit("engine.watch.slow-after: 200ms").start();
        Inbox inbox = listeners.inbox(id);

        inbox.hangOnce();
        send(id, "a");

        assertThat(awaitWork(app, id, "SLOW").get("waitingAt").asString()).contains("Steerable.waitHere");
        assertThat(inbox.interrupts).hasValue(0);
        inbox.release();
        awaitWork(app, id, "OK");
    }

    @ParameterizedTest
    @ValueSource(strings = {"simple", "direct"})
    void pastItsRunTimeoutAHandlerIsInterruptedAndItsMessageGoesToTheErrorHandler(String id) {
        App app = rabbit(ADOPTED + "engine.modules." + id + ".run-timeout: 1500ms")
                .start();
        Inbox inbox = listeners.inbox(id);

        inbox.hangOnce();
        send(id, "a");

        inbox.awaitMessage("a");
        assertThat(inbox.interrupts).hasValue(1);
        assertThat(errors)
                .singleElement()
                .satisfies(error -> assertThat(error).hasRootCauseInstanceOf(InterruptedException.class));
        assertThat(app.module(id).lastFailure().kind()).isEqualTo(EngineFailure.Kind.TIMED_OUT);
        app.awaitState(id, ModuleState.RUNNING);
    }

    @ParameterizedTest
    @ValueSource(strings = {"simple", "direct"})
    void aRestartLetsAHandlerFinishPastTheContainersShutdownTimeout(String id) {
        simple.setForceStop(true);
        App app = rabbit(ADOPTED + "engine.modules." + id + ".stop-timeout: 1s").start();
        container(app, id).setShutdownTimeout(200);

        restartWaitsForHandler(app, id, listeners.inbox(id), to(id), ofMillis(1500));

        assertThat(listeners.inbox(id).handled).containsExactly("slow", "next");
    }

    @ParameterizedTest
    @ValueSource(strings = {"simple", "direct"})
    void twentyRestartsUnderLoadLoseNoMessage(String id) {
        App app = rabbit(ADOPTED).start();

        noneMissingAfterTwentyRestarts(app, id, listeners.inbox(id), to(id));

        eventually(() ->
                assertThat(admin.getQueueInfo(queue(id)).getConsumerCount()).isEqualTo(1));
    }

    @Test
    void aSlowStartIdlenessAnOutageAndAStopOnPurposeAreNoFailures() throws IOException {
        simple.setContainerCustomizer(container -> container.setConsumeDelay(700));
        App app = rabbit(ADOPTED + "engine.defaults.required: true").start();
        awaitBothConsuming();

        relay.cut();
        BOTH.forEach(id -> awaitWork(app, id, "DEGRADED"));
        throughout(ofMillis(500), () -> neverFailed(app, "simple", "direct"));
        relay.mend();
        BOTH.forEach(id -> awaitWork(app, id, "OK"));
        awaitBothConsuming();

        BOTH.forEach(id -> container(app, id).stop());
        BOTH.forEach(id -> awaitWork(app, id, "OFF"));
        throughout(ofSeconds(1), () -> neverFailed(app, "simple", "direct"));
        assertThat(container(app, "simple").isRunning()).isFalse();
    }

    @Test
    void aContainerThatGivesUpReconnectingIsDeadAndIsRestarted() throws IOException {
        simple.setRecoveryBackOff(new FixedBackOff(20, 2));
        App app = rabbit(ADOPTED).start();

        relay.cut();
        eventually(() -> assertThat(app.module("simple").lastFailure()).isNotNull());
        relay.mend();

        awaitBothConsuming();
    }

    @Test
    void aContainerBeanIsAdoptedByItsNameAndStaysRequired() {
        Inbox inbox = new Inbox();
        declare("bean");
        SimpleMessageListenerContainer container = new SimpleMessageListenerContainer(connections);
        container.setQueueNames(queue("bean"));
        container.setReceiveTimeout(20);
        container.setMessageListener(into(inbox));
        App app = rabbit("engine.modules.orders.adopt: true")
                .bean("orders", container)
                .start();

        inbox.overflowOnce();
        send("bean", "a");

        inbox.awaitMessage("a");
        assertThat(app.module("orders").required()).isTrue();
        assertThat(app.module("orders").lastFailure().exceptionType()).isEqualTo(StackOverflowError.class.getName());

        // As for any Lifecycle bean that is adopted by its name, only a stop through the engine is on purpose.
        app.awaitState("orders", ModuleState.RUNNING);
        container.stop();
        send("bean", "b");
        inbox.awaitMessage("b");
        assertThat(app.module("orders").lastFailure().message()).contains("nobody had asked it to");
        app.awaitState("orders", ModuleState.RUNNING);
        app.runtime().stopModule("orders");
        awaitWork(app, "orders", "OFF");
    }

    @Test
    void aListenerThatIsRegisteredLaterIsAdoptedAndShowsItsRunsAfterItsFirstRestart() {
        App app = rabbit(ADOPTED).start();
        Inbox inbox = new Inbox();
        declare("late");
        SimpleRabbitListenerEndpoint endpoint = new SimpleRabbitListenerEndpoint();
        endpoint.setId("late");
        endpoint.setQueueNames(queue("late"));
        endpoint.setMessageListener(into(inbox));

        app.context.getBean(RabbitListenerEndpointRegistry.class).registerListenerContainer(endpoint, simple, true);
        awaitWork(
                app,
                "late",
                entry -> entry.path("adopted").asBoolean()
                        && entry.path("message").asString().contains("only once it is restarted"));
        inbox.overflowOnce();
        send("late", "a");

        inbox.awaitMessage("a");
        awaitWork(app, "late", entry -> entry.path("runs").asInt() == 1);
    }

    private App rabbit(String yaml) {
        return checking(yaml)
                .with(Enabled.class)
                .set("own=" + own)
                .bean("connections", connections)
                .bean("simpleFactory", simple)
                .bean("directFactory", direct)
                .bean("listeners", listeners);
    }

    private void awaitBothConsuming() {
        String message = "at " + System.nanoTime();
        BOTH.forEach(id -> send(id, message));
        BOTH.forEach(id -> listeners.inbox(id).awaitMessage(message));
    }

    private MethodInterceptor traced(String name) {
        return invocation -> {
            trace.add(name);
            return invocation.proceed();
        };
    }

    private static MessageListener into(Inbox inbox) {
        return message -> inbox.take(new String(message.getBody()));
    }

    private static AbstractMessageListenerContainer container(App app, String id) {
        return (AbstractMessageListenerContainer)
                app.context.getBean(RabbitListenerEndpointRegistry.class).getListenerContainer(id);
    }

    private String queue(String id) {
        return id + "-" + own;
    }

    private void declare(String id) {
        admin.declareQueue(new Queue(queue(id), false));
    }

    private void send(String id, String message) {
        new RabbitTemplate(sender).convertAndSend(queue(id), message);
    }

    private Consumer<String> to(String id) {
        return message -> send(id, message);
    }

    @EnableRabbit
    static class Enabled {}

    static class Unusual {
        @RabbitListener(id = "interrupting", queues = "unusual-${own}", containerFactory = "simpleFactory")
        void interrupt(String message) {
            Thread.currentThread().interrupt();
        }

        @RabbitListener(id = "future", queues = "future-${own}", containerFactory = "simpleFactory")
        CompletableFuture<Void> fail(String message) {
            return CompletableFuture.failedFuture(new IllegalStateException("no stock"));
        }
    }

    static class Listeners {

        final Inbox simple = new Inbox();
        final Inbox direct = new Inbox();

        Inbox inbox(String id) {
            return id.equals("simple") ? simple : direct;
        }

        @RabbitListener(id = "simple", queues = "simple-${own}", containerFactory = "simpleFactory")
        void onSimple(String message) {
            simple.take(message);
        }

        @RabbitListener(id = "direct", queues = "direct-${own}", containerFactory = "directFactory")
        void onDirect(String message) {
            direct.take(message);
        }
    }
}
