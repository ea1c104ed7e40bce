package dev.engineruntime.spring.internal.work.sqs;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Broker;
import dev.engineruntime.spring.fixture.BrokerFixture;
import dev.engineruntime.spring.fixture.Inbox;
import dev.engineruntime.spring.fixture.Relay;
import io.awspring.cloud.sqs.annotation.SqsListener;
import io.awspring.cloud.sqs.config.SqsBootstrapConfiguration;
import io.awspring.cloud.sqs.config.SqsMessageListenerContainerFactory;
import io.awspring.cloud.sqs.listener.MessageListenerContainer;
import io.awspring.cloud.sqs.listener.MessageListenerContainerRegistry;
import io.awspring.cloud.sqs.listener.QueueNotFoundStrategy;
import io.awspring.cloud.sqs.listener.SqsMessageListenerContainer;
import io.awspring.cloud.sqs.listener.errorhandler.ErrorHandler;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.elasticmq.rest.sqs.SQSRestServer;
import org.elasticmq.rest.sqs.SQSRestServerBuilder;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Import;
import org.springframework.messaging.Message;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.http.nio.netty.NettyNioAsyncHttpClient;
import software.amazon.awssdk.http.nio.netty.ProxyConfiguration;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import tools.jackson.databind.JsonNode;

class SqsListenersIT extends BrokerFixture {

    private static final String ADOPTED = "engine.adopt.kinds: sqs\n";

    private static SQSRestServer server;
    private static Relay relay;
    private static SqsAsyncClient sender;
    private static SqsAsyncClient receiver;

    private final Orders orders = new Orders();
    private final Inbox inbox = orders.inbox;
    private final List<Throwable> errors = new CopyOnWriteArrayList<>();
    private final SqsMessageListenerContainerFactory<Object> factory = new SqsMessageListenerContainerFactory<>();
    private String queueUrl;

    @BeforeAll
    static void startServer() throws IOException {
        int port = Broker.freePort();
        server = SQSRestServerBuilder.withInterface(Broker.HOST).withPort(port).start();
        server.waitUntilStarted();
        relay = new Relay(port);
        sender = client(port);
        receiver = client(relay.port());
    }

    @AfterAll
    static void stopServer() throws IOException {
        sender.close();
        receiver.close();
        relay.close();
        server.stopAndWait();
    }

    // Nothing is left for the SDK to look up, so it asks no profile, proxy or metadata address.
    private static SqsAsyncClient client(int port) {
        return SqsAsyncClient.builder()
                .endpointOverride(URI.create("http://" + Broker.HOST + ":" + port))
                .region(Region.US_EAST_1)
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create("test", "test")))
                .defaultsMode(DefaultsMode.LEGACY)
                .overrideConfiguration(settings -> settings.defaultProfileFile(
                                ProfileFile.aggregator().build())
                        .retryStrategy(AwsRetryStrategy.doNotRetry()))
                .httpClientBuilder(NettyNioAsyncHttpClient.builder()
                        .proxyConfiguration(ProxyConfiguration.builder()
                                .useSystemPropertyValues(false)
                                .useEnvironmentVariableValues(false)
                                .build()))
                .build();
    }

    @BeforeEach
    void prepare() {
        relay.mend();
        queueUrl = sender.createQueue(queue -> queue.queueName(own)).join().queueUrl();
        factory.setSqsAsyncClient(receiver);
        factory.setErrorHandler(new ErrorHandler<>() {
            @Override
            public void handle(Message<Object> message, Throwable thrown) {
                errors.add(thrown);
                throw new IllegalStateException(thrown);
            }
        });
        factory.configure(options -> options.pollTimeout(ofSeconds(1))
                .messageVisibility(ofSeconds(2))
                .acknowledgementInterval(Duration.ZERO)
                .acknowledgementThreshold(0)
                .queueNotFoundStrategy(QueueNotFoundStrategy.FAIL));
    }

    @Test
    void watchedOnlyAHungHandlerIsSlowAndAStoppedContainerIsUnknown() {
        App app = sqs("engine.watch.slow-after: 200ms").start();

        inbox.hangOnce();
        send("a");
        JsonNode slow = awaitWork(app, "orders", "SLOW");
        assertThat(slow.get("waitingAt").asString()).contains("Steerable.waitHere");
        assertThat(slow.get("description").asString()).isEqualTo("Orders.place on " + own);
        inbox.release();
        awaitWork(app, "orders", entry -> entry.path("runs").asInt() > 0);
        container(app).stop();

        assertThat(awaitWork(app, "orders", "UNKNOWN").get("message").asString())
                .contains("was stopped", "adopt it");
        assertThat(inbox.interrupts).hasValue(0);
    }

    @Test
    void adoptedAStoppedContainerIsStartedAgainAlsoWhereTheFirstStartsFail() throws IOException {
        App app = sqs(ADOPTED).start();
        awaitWork(app, "orders", "OK");

        relay.cut();
        container(app).stop();
        eventually(() -> assertThat(app.module("orders").consecutiveFailures()).isGreaterThan(2));
        relay.mend();

        send("a");
        inbox.awaitMessage("a");
        awaitWork(app, "orders", "OK");
    }

    @Test
    void pastItsRunTimeoutAHandlerIsInterruptedAndItsMessageComesAgain() {
        factory.configure(options -> options.maxConcurrentMessages(1).maxMessagesPerPoll(1));
        App app = sqs(ADOPTED + "engine.modules.orders.run-timeout: 1s").start();

        inbox.hangOnce();
        send("a");

        inbox.awaitMessage("a");
        assertThat(app.module("orders").lastFailure().kind()).isEqualTo(EngineFailure.Kind.TIMED_OUT);
        assertThat(errors)
                .singleElement()
                .satisfies(error -> assertThat(error).hasRootCauseInstanceOf(InterruptedException.class));
    }

    @Test
    void aRunOfAnAsynchronousListenerLastsUntilItsFutureIsComplete() {
        CompletableFuture<Void> handled = new CompletableFuture<>();
        SqsMessageListenerContainer<Object> container = factory.createContainer(own);
        container.setAsyncMessageListener(message -> handled);
        App app = checking("engine.watch.slow-after: 200ms")
                .bean("parcels", container)
                .start();

        send("a");
        awaitWork(app, "parcels", "SLOW");
        handled.completeExceptionally(new IOException("reset"));

        awaitWork(app, "parcels", entry -> entry.path("failures").asInt() > 0);
    }

    @Test
    void aRestartLetsAHandlerFinishPastTheContainersShutdownTimeout() {
        factory.configure(
                options -> options.listenerShutdownTimeout(ofMillis(1200)).messageVisibility(ofSeconds(5)));
        App app = sqs(ADOPTED + "engine.modules.orders.stop-timeout: 500ms").start();

        restartWaitsForHandler(app, "orders", inbox, this::send, ofSeconds(2));
    }

    @Test
    void twentyRestartsUnderLoadLoseNoMessage() {
        // Short polls, because a stop waits for the poll in progress.
        factory.configure(options -> options.pollTimeout(Duration.ZERO));
        App app = sqs(ADOPTED).start();

        noneMissingAfterTwentyRestarts(app, "orders", inbox, this::send);
    }

    @Test
    void aLongPollAnOutageAndTheStopsThatAreOnPurposeAreNoFailures() throws IOException {
        factory.configure(options -> options.pollTimeout(ofSeconds(2)));
        SqsMessageListenerContainer<Object> manual = factory.createContainer(own);
        manual.configure(options -> options.autoStartup(false));
        manual.setMessageListener(message -> inbox.take(message.getPayload().toString()));
        App app = sqs(ADOPTED + "engine.modules.orders: {required: true, stop-timeout: 500ms}")
                .bean("manual", manual)
                .start();

        relay.cut();
        throughout(ofMillis(500), () -> neverFailed(app, "orders"));
        relay.mend();
        send("a");
        inbox.awaitMessage("a");

        manual.start();
        awaitWork(app, "manual", "OK");
        CompletableFuture<Void> stop = App.inBackground(manual::stop);
        app.runtime().stopModule("orders");
        stop.join();
        awaitWork(app, "orders", "OFF");
        app.runtime().startModule("orders");
        awaitWork(app, "orders", "OK");
        app.context.getBean(MessageListenerContainerRegistry.class).stop();

        awaitWork(app, "orders", "OFF");
        awaitWork(app, "manual", "OFF");
        throughout(ofMillis(500), () -> neverFailed(app, "orders", "manual"));
    }

    @Test
    void pollsThatKeepFailingAreFailingUntilOneSucceeds() throws IOException {
        factory.configure(options -> options.maxDelayBetweenPolls(ofMillis(200)));
        App app = sqs(ADOPTED).start();
        awaitWork(app, "orders", "OK");

        relay.cut();
        assertThat(awaitWork(app, "orders", "FAILING").get("message").asString())
                .contains("polls keep failing");
        relay.mend();
        send("a");

        inbox.awaitMessage("a");
        awaitWork(app, "orders", "OK");
        neverFailed(app, "orders");
    }

    private App sqs(String yaml) {
        return checking(yaml)
                .with(Enabled.class)
                .set("own=" + own)
                .bean("defaultSqsListenerContainerFactory", factory)
                .bean("handlers", orders);
    }

    private static MessageListenerContainer<?> container(App app) {
        return app.context.getBean(MessageListenerContainerRegistry.class).getContainerById("orders");
    }

    private void send(String text) {
        sender.sendMessage(message -> message.queueUrl(queueUrl).messageBody(text))
                .join();
    }

    @Import(SqsBootstrapConfiguration.class)
    static class Enabled {}

    static class Orders {

        final Inbox inbox = new Inbox();

        @SqsListener(id = "orders", value = "${own}")
        void place(String message) {
            inbox.take(message);
        }
    }
}
