package dev.engineruntime.spring.internal.work.jms;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Steerable;
import dev.engineruntime.spring.fixture.Twin;
import dev.engineruntime.spring.fixture.TwinsFixture;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSException;
import jakarta.jms.Session;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.apache.activemq.artemis.api.core.ActiveMQException;
import org.apache.activemq.artemis.api.core.ActiveMQSecurityException;
import org.apache.activemq.artemis.api.core.SimpleString;
import org.apache.activemq.artemis.core.postoffice.QueueBinding;
import org.apache.activemq.artemis.core.server.ActiveMQServer;
import org.apache.activemq.artemis.core.server.embedded.EmbeddedActiveMQ;
import org.apache.activemq.artemis.core.server.plugin.ActiveMQServerConsumerPlugin;
import org.apache.activemq.artemis.jms.client.ActiveMQConnectionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jms.annotation.JmsListener;
import org.springframework.jms.config.AbstractJmsListenerContainerFactory;
import org.springframework.jms.config.DefaultJmsListenerContainerFactory;
import org.springframework.jms.config.JmsListenerEndpointRegistry;
import org.springframework.jms.config.SimpleJmsListenerContainerFactory;
import org.springframework.jms.connection.CachingConnectionFactory;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.jms.listener.AbstractMessageListenerContainer;
import org.springframework.jms.listener.DefaultMessageListenerContainer;
import org.springframework.jms.listener.SimpleMessageListenerContainer;
import org.springframework.util.backoff.FixedBackOff;
import tools.jackson.databind.JsonNode;

/** Both sorts of JMS container, on an embedded Artemis. They acknowledge automatically, which loses most easily. */
class JmsWorkIT extends TwinsFixture {

    private final Twin watched = new Twin("watched");
    private final Twin adopted = new Twin("adopted");
    private final List<Twin> twins = List.of(watched, adopted);
    private final List<Throwable> handledErrors = new CopyOnWriteArrayList<>();
    private final List<JMSException> heard = new CopyOnWriteArrayList<>();

    @ParameterizedTest
    @ValueSource(strings = {"simple", "simple without recovery", "default with brief recovery"})
    void aContainerThatABrokerRestartLeavesWithNoConsumersIsDead(String sort) throws Exception {
        App app = twins(sort, "");
        EmbeddedActiveMQ broker = app.context.getBean(EmbeddedActiveMQ.class);
        twins.forEach(twin -> send(app, twin, "before"));
        twins.forEach(twin -> twin.awaitHandled("before"));
        if (sort.endsWith("without recovery")) {
            twins.forEach(twin -> ((SimpleMessageListenerContainer) container(app, twin)).setRecoverOnException(false));
        }

        broker.stop();
        assertThat(awaitMessage(app, "watched", "DEAD")).contains("ActiveMQ");
        assertThat(awaitFailure(app, "adopted").exceptionType()).contains("jms");
        broker.start();
        twins.forEach(twin -> send(app, twin, "after"));

        adopted.awaitHandled("after");
        awaitWork(app, "adopted", "OK");
        awaitWork(app, "watched", "DEAD");
        assertThat(watched.handled).containsExactly("before");
        assertThat(heard).isNotEmpty().noneMatch(failure -> failure.getMessage().contains("engine"));
    }

    @Test
    void anOutageThatTheContainerRidesOutIsOnlyDegraded() throws Exception {
        App app = twins("default", "engine.modules.adopted: {adopt: true, restart: never}");
        EmbeddedActiveMQ broker = app.context.getBean(EmbeddedActiveMQ.class);

        broker.stop();
        assertThat(awaitMessage(app, "adopted", "DEGRADED")).contains("reconnecting");
        broker.start();
        send(app, adopted, "after");

        adopted.awaitHandled("after");
        awaitWork(app, "adopted", "OK");
        assertLeftAlone(app, "adopted");
    }

    @Test
    void aSimpleContainerWhoseOneAttemptSucceedsIsLeftAlone() throws Exception {
        App app = twins("simple", "engine.modules.adopted: {adopt: true, restart: never}");

        app.context
                .getBean(EmbeddedActiveMQ.class)
                .getActiveMQServer()
                .getActiveMQServerControl()
                .closeConsumerConnectionsForAddress("adopted");
        eventually(() -> assertThat(heard).isNotEmpty());
        send(app, adopted, "after");

        adopted.awaitHandled("after");
        await().during(ofMillis(500))
                .until(() -> work(app, "adopted").path("state").asString().equals("OK"));
        assertLeftAlone(app, "adopted");
    }

    @Test
    void aSimpleContainerThatReconnectsAndIsRefusedItsConsumerIsDead() throws Exception {
        App app = twins("simple", "");
        ActiveMQServer broker = app.context.getBean(EmbeddedActiveMQ.class).getActiveMQServer();
        ActiveMQServerConsumerPlugin refusal = new ActiveMQServerConsumerPlugin() {
            @Override
            public void beforeCreateConsumer(
                    long id, QueueBinding queue, SimpleString filter, boolean browses, boolean large)
                    throws ActiveMQException {
                throw new ActiveMQSecurityException("not allowed");
            }
        };
        broker.registerBrokerPlugin(refusal);

        for (Twin twin : twins) {
            broker.getActiveMQServerControl().closeConsumerConnectionsForAddress(twin.getId());
        }
        assertThat(awaitMessage(app, "watched", "DEAD")).contains("no consumer left");
        eventually(() -> assertThat(app.module("adopted").consecutiveFailures()).isGreaterThan(1));
        broker.unRegisterBrokerPlugin(refusal);
        twins.forEach(twin -> send(app, twin, "after"));

        adopted.awaitHandled("after");
        awaitWork(app, "adopted", "OK");
        assertThat(watched.handled).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"simple, transacted", "default, transacted"})
    void aHungHandlerIsSlowAndItsRunTimeoutHandsItToTheErrorHandler(String sort) {
        twins.forEach(twin -> twin.handler.hangOnce());
        App app = twins(sort, "engine: {watch.slow-after: 300ms, modules.adopted.run-timeout: 500ms}");

        twins.forEach(twin -> send(app, twin, "hangs"));

        adopted.awaitHandled("hangs");
        assertThat(app.module("adopted").lastFailure().kind()).isEqualTo(EngineFailure.Kind.TIMED_OUT);
        assertThat(handledErrors).singleElement().matches(error -> error.getCause() instanceof IllegalStateException);
        JsonNode slow = awaitWork(app, "watched", "SLOW");
        assertThat(slow.path("waitingAt").asString()).contains("Steerable");
        assertThat(slow.path("description").asString()).isEqualTo("Listeners.first on watched");
        assertThat(watched.handled).isEmpty();
        watched.handler.release();
    }

    @ParameterizedTest
    @ValueSource(strings = {"simple", "default"})
    void aRestartLetsALongMessageFinish(String sort) {
        adopted.handler.hangOnce();
        App app = twins(sort, "engine.modules.adopted: {adopt: true, stop-timeout: 500ms}");
        send(app, adopted, "long");
        adopted.handler.awaitHang();

        CompletableFuture<Void> restart = App.inBackground(() -> app.runtime().restartModule("adopted"));
        await().during(ofMillis(1500)).until(() -> !restart.isDone());
        adopted.handler.release();
        restart.join();

        send(app, adopted, "next");
        adopted.awaitHandled("long", "next");
        assertThat(adopted.handler.interrupts).hasValue(0);
        assertThat(app.module("adopted").lastFailure()).isNull();
        assertThat(container(app, adopted).isAcceptMessagesWhileStopping()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"simple", "default"})
    void twentyRestartsLoseNoMessage(String sort) {
        App app = twins(sort, "");

        assertNoneLostInTwentyRestarts(app, adopted, message -> send(app, adopted, message));
    }

    @Test
    void aMessageThatIsReceivedAsTheRestartBeginsIsHandled() {
        Steerable received = new Steerable().hangOnce();
        DefaultJmsListenerContainerFactory factory = new DefaultJmsListenerContainerFactory() {
            @Override
            protected DefaultMessageListenerContainer createContainerInstance() {
                return new DefaultMessageListenerContainer() {
                    @Override
                    protected void messageReceived(Object invoker, Session session) {
                        super.messageReceived(invoker, session);
                        received.run();
                    }
                };
            }
        };
        App app = twins(factory, "");
        send(app, adopted, "caught");
        received.awaitHang();

        CompletableFuture<Void> restart = App.inBackground(() -> app.runtime().restartModule("adopted"));
        eventually(() -> assertThat(container(app, adopted).isRunning()).isFalse());
        received.release();
        restart.join();

        send(app, adopted, "next");
        adopted.awaitHandled("next");
        assertThat(adopted.handled).containsExactly("caught", "next");
    }

    @Test
    void aHandlerThatKeepsThrowingIsFailingAndNotRestarted() {
        adopted.handler.toThrow = new IllegalArgumentException("bad message");
        App app = twins("simple", "");

        Stream.of("one", "two", "three").forEach(message -> send(app, adopted, message));

        assertThat(awaitMessage(app, "adopted", "FAILING")).contains("bad message");
        assertLeftAlone(app, "adopted");
    }

    private App twins(String sort, String yaml) {
        AbstractJmsListenerContainerFactory<?> factory = new SimpleJmsListenerContainerFactory();
        if (sort.startsWith("default")) {
            DefaultJmsListenerContainerFactory polling = new DefaultJmsListenerContainerFactory();
            polling.setBackOff(sort.endsWith("brief recovery") ? new FixedBackOff(10, 2) : new FixedBackOff(100));
            polling.setReceiveTimeout(100L);
            factory = polling;
        }
        factory.setSessionTransacted(sort.endsWith("transacted"));
        return twins(factory, yaml);
    }

    @Test
    void aSimpleContainerOnASharedConnectionRefusesAStopThatWouldNotStopIt() {
        CachingConnectionFactory shared = new CachingConnectionFactory(new ActiveMQConnectionFactory("vm://77"));
        App app = twins(new SimpleJmsListenerContainerFactory(), shared, "");

        assertThat(refusalOf(() -> app.runtime().stopModule("adopted")))
                .isEqualTo(CommandRefusedException.Reason.UNSUPPORTED);
        app.close();
        shared.destroy();
    }

    private App twins(AbstractJmsListenerContainerFactory<?> factory, String yaml) {
        return twins(factory, new ActiveMQConnectionFactory("vm://77"), yaml);
    }

    private App twins(AbstractJmsListenerContainerFactory<?> factory, ConnectionFactory connections, String yaml) {
        factory.setConnectionFactory(connections);
        factory.setErrorHandler(handledErrors::add);
        factory.setExceptionListener(heard::add);
        return adopting("jms", yaml)
                .using("jms", "artemis")
                .bean("jmsListenerContainerFactory", factory)
                .bean("listeners", new Listeners(watched, adopted))
                .set(
                        "spring.artemis.mode=embedded",
                        "spring.artemis.embedded.server-id=77",
                        "spring.jms.cache.enabled=false")
                .start();
    }

    private static void send(App app, Twin twin, String message) {
        app.context.getBean(JmsTemplate.class).convertAndSend(twin.getId(), message);
    }

    private static AbstractMessageListenerContainer container(App app, Twin twin) {
        return (AbstractMessageListenerContainer)
                app.context.getBean(JmsListenerEndpointRegistry.class).getListenerContainer(twin.getId());
    }

    static class Listeners {

        private final Twin watched;
        private final Twin adopted;

        Listeners(Twin watched, Twin adopted) {
            this.watched = watched;
            this.adopted = adopted;
        }

        @JmsListener(id = "watched", destination = "watched")
        void first(String message) {
            watched.handle(message);
        }

        @JmsListener(id = "adopted", destination = "adopted")
        void second(String message) {
            adopted.handle(message);
        }
    }
}
