package dev.engineruntime.spring.internal.work.redis;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Broker;
import dev.engineruntime.spring.fixture.BrokerFixture;
import dev.engineruntime.spring.fixture.Inbox;
import dev.engineruntime.spring.fixture.Relay;
import dev.engineruntime.spring.fixture.Twin;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.pool2.impl.GenericObjectPoolConfig;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.data.redis.RedisConnectionFailureException;
import org.springframework.data.redis.connection.MessageListener;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.jedis.JedisClientConfiguration;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceClientConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.connection.stream.MapRecord;
import org.springframework.data.redis.connection.stream.ReadOffset;
import org.springframework.data.redis.connection.stream.StreamOffset;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.listener.ChannelTopic;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;
import org.springframework.data.redis.stream.StreamListener;
import org.springframework.data.redis.stream.StreamMessageListenerContainer;
import org.springframework.data.redis.stream.StreamMessageListenerContainer.StreamMessageListenerContainerOptions;
import org.springframework.data.redis.stream.StreamMessageListenerContainer.StreamReadRequest;
import org.springframework.data.redis.stream.Subscription;
import org.springframework.util.backoff.FixedBackOff;

class RedisListenersIT extends BrokerFixture {

    private static final String ADOPTED = "engine.adopt.kinds: redis\n";

    private static Broker broker;
    private static LettuceConnectionFactory sender;
    private static StringRedisTemplate redis;

    private final Inbox inbox = new Inbox();
    private final List<Throwable> errors = new CopyOnWriteArrayList<>();
    private Relay relay;
    private LettuceConnectionFactory lettuce;
    private JedisConnectionFactory jedis;

    @BeforeAll
    static void startBroker(@TempDir Path folder) throws IOException {
        broker = Broker.redis(folder);
        sender = new LettuceConnectionFactory(Broker.HOST, broker.port);
        sender.afterPropertiesSet();
        redis = new StringRedisTemplate(sender);
    }

    @AfterAll
    static void stopBroker() throws IOException {
        if (broker != null) {
            sender.destroy();
            broker.close();
        }
    }

    @BeforeEach
    void connect() throws IOException {
        relay = new Relay(broker.port);
        RedisStandaloneConfiguration address = new RedisStandaloneConfiguration(Broker.HOST, relay.port());
        lettuce = new LettuceConnectionFactory(
                address,
                LettuceClientConfiguration.builder()
                        .clientResources(sender.getRequiredNativeClient().getResources())
                        .build());
        lettuce.afterPropertiesSet();
        jedis = new JedisConnectionFactory(address);
        jedis.afterPropertiesSet();
    }

    @AfterEach
    void disconnect() throws IOException {
        closeApplications();
        lettuce.destroy();
        jedis.destroy();
        relay.close();
    }

    @Test
    void watchedOnlyASubscriptionThatAnExceptionHasCancelledStaysDead() {
        App app = streaming("", lettuce);
        subscribe(app, own, inbox);

        inbox.throwOnce(new IllegalArgumentException("bad order"));
        append("a");

        staysDead(app, "streams", "IllegalArgumentException: bad order", inbox, this::append);
        assertThat(errors).singleElement().isInstanceOf(IllegalArgumentException.class);
        assertThat(work(app, "streams").get("description").asString()).isEqualTo(own);
    }

    @ParameterizedTest
    @ValueSource(classes = {IllegalArgumentException.class, StackOverflowError.class})
    void adoptedItGoesOnAfterTheRecordThatFailed(Class<?> cause) {
        App app = streaming(ADOPTED, lettuce);
        if (cause == StackOverflowError.class) {
            inbox.overflowOnce();
        } else {
            inbox.throwOnce(new IllegalArgumentException("bad order"));
        }
        append("a");
        append("b");

        subscribe(app, own, inbox);

        inbox.awaitMessage("b");
        assertThat(inbox.handled).containsExactly("b");
        assertThat(app.module("streams").lastFailure().exceptionType()).isEqualTo(cause.getName());
        awaitWork(app, "streams", "OK");
    }

    @Test
    void aStreamWhoseEveryReadFailsIsFailingUntilTheyStop() {
        App app = streaming("", lettuce);
        redis.opsForValue().set(own, "no stream");

        streams(app)
                .register(
                        StreamReadRequest.builder(StreamOffset.fromStart(own))
                                .cancelOnError(thrown -> false)
                                .errorHandler(thrown -> Twin.work(ofMillis(20)))
                                .build(),
                        into(inbox));

        assertThat(awaitWork(app, "streams", "FAILING").get("message").asString())
                .contains("WRONGTYPE");
        redis.delete(own);
        append("a");
        inbox.awaitMessage("a");
        awaitWork(app, "streams", "OK");
    }

    @Test
    void aHandlerThatLeavesItsInterruptFlagSetKillsItsSubscription() {
        App app = streaming("", lettuce);
        streams(app)
                .receive(
                        StreamOffset.fromStart(own),
                        record -> Thread.currentThread().interrupt());

        append("a");

        assertThat(awaitWork(app, "streams", "DEAD").get("message").asString()).contains("interrupt flag");
    }

    @Test
    void aSubscriptionWhoseErrorHandlerThrowsIsDeadThoughItSaysThatItIsActive() {
        App app = streaming("", lettuce);
        Subscription subscription = streams(app)
                .register(
                        StreamReadRequest.builder(StreamOffset.fromStart(own))
                                .cancelOnError(thrown -> false)
                                .errorHandler(thrown -> {
                                    throw new IllegalStateException("no dead letters");
                                })
                                .build(),
                        into(inbox));

        inbox.throwOnce(new IllegalArgumentException("bad order"));
        append("a");

        assertThat(awaitWork(app, "streams", "DEAD").get("message").asString()).contains("no dead letters");
        assertThat(subscription.isActive()).isTrue();
    }

    @Test
    void aSubscriptionThatALostConnectionHasCancelledIsRevived() throws IOException {
        App app = streaming(ADOPTED, jedis);
        subscribe(app, own, inbox);

        relay.cut();
        eventually(() -> assertThat(app.module("streams").lastFailure()).isNotNull());
        append("a");
        relay.mend();

        inbox.awaitMessage("a");
        assertThat(app.module("streams").lastFailure().exceptionType())
                .isEqualTo(RedisConnectionFailureException.class.getName());
    }

    @Test
    void aSubscriptionThatWasMadeBeforeItsContainerBecameABeanIsRevivedToo() {
        var container = streamContainer(lettuce);
        Subscription subscription = container.receive(StreamOffset.fromStart(own), into(inbox));
        App app = checking(ADOPTED)
                .bean("streams", container)
                .bean("subscription", subscription)
                .start();
        append("first");
        inbox.awaitMessage("first");
        awaitWork(app, "streams", entry -> entry.path("message").asString().contains("no reads and no runs"));

        inbox.throwOnce(new IllegalArgumentException("bad order"));
        append("a");
        append("b");

        inbox.awaitMessage("b");
        assertThat(app.module("streams").lastFailure().message()).contains("cancelled");
        assertThat(work(app, "subscription").isMissingNode()).isTrue();
    }

    @Test
    void aSubscriptionBeanWithoutItsContainerCanOnlyBeWatched() throws InterruptedException {
        var container = streamContainer(lettuce);
        Subscription subscription = container.receive(StreamOffset.fromStart(own), into(inbox));
        container.start();
        assertThat(subscription.await(ofSeconds(60))).isTrue();
        App app = checking(ADOPTED).bean("orders", subscription).start();

        inbox.throwOnce(new IllegalArgumentException("bad order"));
        append("a");

        awaitWork(
                app,
                "orders",
                entry -> entry.path("state").asString().equals("UNKNOWN")
                        && entry.path("message").asString().contains("It was cancelled"));
        assertThat(app.runtime().status().modules()).isEmpty();
        awaitWork(checking("").bean("diedEarly", subscription).start(), "diedEarly", "UNKNOWN");
    }

    @Test
    void aHungHandlerIsInterruptedPastItsRunTimeout() {
        App app = streaming(ADOPTED + "engine.modules.streams.run-timeout: 1s", lettuce);
        subscribe(app, own, inbox);

        inbox.hangOnce();
        append("a");
        append("b");

        inbox.awaitMessage("b");
        assertThat(app.module("streams").lastFailure().kind()).isEqualTo(EngineFailure.Kind.TIMED_OUT);
        assertThat(errors).singleElement().extracting(Throwable::getCause).isInstanceOf(InterruptedException.class);
    }

    @Test
    void twentyRestartsNeitherLoseNorRepeatARecordOfAGroupAndASlowHandlerFinishes() {
        redis.opsForStream().createGroup(own, "group");
        App app = streaming(ADOPTED + "engine.modules.streams.stop-timeout: 1s", lettuce);
        streams(app)
                .receiveAutoAck(
                        org.springframework.data.redis.connection.stream.Consumer.from("group", "one"),
                        StreamOffset.create(own, ReadOffset.lastConsumed()),
                        into(inbox));

        List<String> sent = noneMissingAfterTwentyRestarts(app, "streams", inbox, this::append);

        assertThat(inbox.handled).containsExactlyElementsOf(sent);
        assertThat(redis.opsForStream().pending(own, "group").getTotalPendingMessages())
                .isZero();
        restartWaitsForHandler(app, "streams", inbox, this::append, ofMillis(1500));
    }

    @Test
    void whatTheApplicationToleratesCancelsOrStopsIsNoFailureAndARestartRevivesNoCancelledOne() throws Exception {
        App app = streaming(ADOPTED, lettuce);
        List<Throwable> ownErrors = new CopyOnWriteArrayList<>();
        streams(app)
                .register(
                        StreamReadRequest.builder(StreamOffset.fromStart(own))
                                .cancelOnError(thrown -> false)
                                .errorHandler(ownErrors::add)
                                .build(),
                        into(inbox));
        Subscription cancelled = subscribe(app, "other" + own, new Inbox());
        assertThat(cancelled.await(ofSeconds(60))).isTrue();
        throughout(ofMillis(300), () -> awaitWork(app, "streams", "OK"));

        inbox.throwOnce(new IllegalArgumentException("bad order"));
        append("a");
        eventually(() -> assertThat(ownErrors).hasSize(1));
        cancelled.cancel();
        relay.cut();
        throughout(ofMillis(500), () -> neverFailed(app, "streams"));
        relay.mend();
        append("b");
        inbox.awaitMessage("b");
        eventually(() -> assertThat(cancelled.isActive()).isFalse());
        throughout(ofMillis(500), () -> neverFailed(app, "streams"));

        app.runtime().restartModule("streams");
        append("c");
        inbox.awaitMessage("c");
        assertThat(cancelled.isActive()).isFalse();

        streams(app).stop();
        awaitWork(app, "streams", "OFF");
        throughout(ofMillis(500), () -> assertThat(streams(app).isRunning()).isFalse());
    }

    @Test
    void aDeadSubscriptionThatTheApplicationHasReplacedIsNoLongerAFault() {
        App app = streaming("", lettuce);
        subscribe(app, own, inbox);
        inbox.throwOnce(new IllegalArgumentException("bad order"));
        append("a");
        awaitWork(app, "streams", "DEAD");

        subscribe(app, own, inbox);

        awaitWork(app, "streams", "OK");
    }

    // One application for all, because a container counts as dead only after some seconds without an attempt.
    @Test
    void aPubSubContainerThatHasGivenUpIsDeadAndOneThatReconnectsOrIsEmptyIsNot() throws IOException {
        Map<String, Inbox> inboxes = Map.of(
                "watched", new Inbox(),
                "adopted", new Inbox(),
                "neverConnected", new Inbox(),
                "retrying", new Inbox(),
                "lettuce", new Inbox());
        permit("on", "nopass", "+@all", "allchannels");
        RedisStandaloneConfiguration asUser = new RedisStandaloneConfiguration(Broker.HOST, broker.port);
        asUser.setUsername(own);
        asUser.setPassword("any");
        // Or the pool hands out the connection that failed until its next sweep.
        GenericObjectPoolConfig<Object> pool = new GenericObjectPoolConfig<>();
        pool.setMaxIdle(0);
        JedisConnectionFactory refused = new JedisConnectionFactory(
                asUser,
                JedisClientConfiguration.builder().usePooling().poolConfig(pool).build());
        RedisMessageListenerContainer neverConnected = pubSub(lettuce, null);
        neverConnected.setRecoveryBackoff(new FixedBackOff(0, 0));
        RedisMessageListenerContainer emptied = pubSub(lettuce, null);
        refused.afterPropertiesSet();
        App app = checking(ADOPTED + "engine.modules.watched.adopt: false")
                .bean("watched", pubSub(refused, inboxes.get("watched")))
                .bean("adopted", pubSub(refused, inboxes.get("adopted")))
                .bean("retrying", pubSub(jedis, inboxes.get("retrying")))
                .bean("lettuce", pubSub(lettuce, inboxes.get("lettuce")))
                .bean("neverConnected", neverConnected)
                .bean("emptied", emptied)
                .start();
        assertThat(emptied.getConnectionFactory()).isSameAs(lettuce);
        MessageListener removed = (message, pattern) -> {};
        emptied.addMessageListener(removed, new ChannelTopic(own));
        emptied.removeMessageListener(removed);

        // A restart waits this out, which was made long for the first start.
        app.context
                .getBean("adopted", RedisMessageListenerContainer.class)
                .setMaxSubscriptionRegistrationWaitingTime(1000);
        permit("resetchannels");
        relay.cut();
        assertThatRuntimeException().isThrownBy(() -> listen(neverConnected, inboxes.get("neverConnected")));
        awaitWork(app, "retrying", "DEGRADED");
        eventually(() -> assertThat(app.module("adopted").lastFailure()).isNotNull());
        eventually(() -> assertThat(app.module("neverConnected").lastFailure()).isNotNull());
        permit("allchannels");
        relay.mend();

        Consumer<String> publish = message -> redis.convertAndSend(own, message);
        for (String id : List.of("adopted", "neverConnected", "retrying", "lettuce")) {
            eventually(() -> {
                publish.accept("back");
                assertThat(inboxes.get(id).handled).as(id).contains("back");
            });
            awaitWork(app, id, "OK");
        }
        staysDead(app, "watched", "given up subscribing", inboxes.get("watched"), publish);
        inboxes.get("adopted").awaitMessage("unheard");
        assertThat(inboxes.get("adopted").handled).containsOnlyOnce("unheard");
        neverFailed(app, "retrying", "lettuce", "emptied");
        app.close();
        refused.destroy();
    }

    /** Changes what this test's own user may do. */
    private void permit(String... rules) {
        byte[][] arguments = Stream.concat(Stream.of("SETUSER", own), Stream.of(rules))
                .map(String::getBytes)
                .toArray(byte[][]::new);
        try (RedisConnection connection = sender.getConnection()) {
            connection.execute("ACL", arguments);
        }
    }

    private RedisMessageListenerContainer pubSub(RedisConnectionFactory factory, Inbox target) {
        RedisMessageListenerContainer container = new RedisMessageListenerContainer();
        container.setConnectionFactory(factory);
        container.setRecoveryInterval(500);
        container.setMaxSubscriptionRegistrationWaitingTime(20_000);
        if (target != null) {
            listen(container, target);
        }
        return container;
    }

    private void listen(RedisMessageListenerContainer container, Inbox target) {
        container.addMessageListener(
                (message, pattern) -> target.take(new String(message.getBody())), new ChannelTopic(own));
    }

    private App streaming(String yaml, RedisConnectionFactory factory) {
        return checking(yaml).bean("streams", streamContainer(factory)).start();
    }

    private StreamMessageListenerContainer<String, MapRecord<String, String, String>> streamContainer(
            RedisConnectionFactory factory) {
        var options = StreamMessageListenerContainerOptions.builder().pollTimeout(ofMillis(50));
        options.errorHandler(errors::add).executor(App::inBackground).autoStartup(true);
        return StreamMessageListenerContainer.create(factory, options.build());
    }

    @SuppressWarnings("unchecked")
    private static StreamMessageListenerContainer<String, MapRecord<String, String, String>> streams(App app) {
        return app.context.getBean(StreamMessageListenerContainer.class);
    }

    private static Subscription subscribe(App app, String stream, Inbox target) {
        return streams(app).receive(StreamOffset.fromStart(stream), into(target));
    }

    private static StreamListener<String, MapRecord<String, String, String>> into(Inbox target) {
        return record -> target.take(record.getValue().get("text"));
    }

    private void append(String message) {
        redis.opsForStream().add(own, Map.of("text", message));
    }
}
