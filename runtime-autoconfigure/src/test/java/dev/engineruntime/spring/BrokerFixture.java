package dev.engineruntime.spring;

import static dev.engineruntime.spring.App.eventually;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.ModuleState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.awaitility.core.ThrowingRunnable;

/** What the tests of RabbitMQ, Redis, SQS and MQTT have in common. */
abstract class BrokerFixture extends WorkFixture {

    private static final int RESTARTS = 20;
    private static final int MESSAGES_PER_RESTART = 10;

    /** Keeps the queues of one test apart from those of the others on its broker. */
    final String own = UUID.randomUUID().toString().substring(0, 8);

    /** It checks adopted work often, so that a false verdict would come within the time that a test holds still. */
    App checking(String yaml) {
        return watching(yaml).set("engine.defaults.check.interval=100ms", "engine.defaults.check.timeout=90ms");
    }

    static void throughout(Duration time, ThrowingRunnable assertion) {
        await().during(time).atMost(ofSeconds(60)).pollInterval(ofMillis(50)).untilAsserted(assertion);
    }

    /** Watched only, it is noticed with its cause, and plain Spring does not deliver what is sent to it. */
    static void staysDead(App app, String id, String cause, Inbox inbox, Consumer<String> send) {
        assertThat(awaitWork(app, id, "DEAD").get("message").asString()).contains(cause);
        send.accept("unheard");
        throughout(ofSeconds(1), () -> {
            assertThat(work(app, id).get("state").asString()).isEqualTo("DEAD");
            assertThat(inbox.handled).doesNotContain("unheard");
        });
    }

    static void neverFailed(App app, String... ids) {
        for (String id : ids) {
            assertThat(app.module(id).lastFailure()).as(id).isNull();
            assertThat(app.module(id).restartCount()).as(id).isZero();
            assertThat(stateChanges(app, id)).as(id).doesNotContain("DEAD");
        }
        assertThat(app.runtime().status().live()).isTrue();
    }

    /** Restarts it in the middle of a message, which is held for longer than its own and its module's limits. */
    static void restartWaitsForHandler(App app, String id, Inbox inbox, Consumer<String> send, Duration held) {
        inbox.hangOnce();
        send.accept("slow");
        inbox.awaitHang();
        CompletableFuture<Void> restart = App.inBackground(() -> app.runtime().restartModule(id));
        app.awaitState(id, ModuleState.STOPPING);
        throughout(held, () -> assertThat(app.module(id).state()).isEqualTo(ModuleState.STOPPING));
        inbox.release();
        restart.join();

        send.accept("next");
        inbox.awaitMessage("next");
        assertThat(inbox.handled).contains("slow");
        assertThat(inbox.interrupts).hasValue(0);
        assertThat(app.module(id).lastFailure()).isNull();
    }

    /** Sends numbered messages all through twenty restarts, and waits until each has been handled. */
    static List<String> noneMissingAfterTwentyRestarts(App app, String id, Inbox inbox, Consumer<String> send) {
        List<String> numbers = IntStream.range(0, RESTARTS * MESSAGES_PER_RESTART)
                .mapToObj(String::valueOf)
                .toList();
        Semaphore mayBeSent = new Semaphore(0);
        CompletableFuture<Void> load = App.inBackground(() -> numbers.forEach(number -> {
            mayBeSent.acquireUninterruptibly();
            send.accept(number);
            LockSupport.parkNanos(1_000_000);
        }));
        for (int restart = 0; restart < RESTARTS; restart++) {
            mayBeSent.release(MESSAGES_PER_RESTART);
            inbox.awaitMessage(numbers.get(restart * MESSAGES_PER_RESTART));
            app.runtime().restartModule(id);
        }
        load.join();
        eventually(() -> assertThat(new ArrayList<>(inbox.handled)).containsAll(numbers));
        assertThat(app.module(id).lastFailure()).isNull();
        return numbers;
    }
}
