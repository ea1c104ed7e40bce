package dev.engineruntime.spring.ownwork;

import static dev.engineruntime.spring.fixture.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.spring.fixture.App;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Sinks;
import tools.jackson.databind.JsonNode;

class HeldThreadsTest extends OwnWorkFixture {

    private static final RuntimeException UNREADABLE = new IllegalArgumentException("unreadable message");

    @Test
    void anExceptionEndsAThreadWithItsCauseUntilTheApplicationReplacesIt() {
        Thread reader = endingOn(release, new IllegalArgumentException("unreadable message"));
        reader.setUncaughtExceptionHandler((thread, thrown) -> trace.add(thrown.getMessage()));
        feed.reader = reader;
        App app = impatient("").start();
        awaitWork(app, "feed-reader", "OK");

        release.countDown();

        JsonNode dead = awaitWork(app, "feed-reader", "DEAD");
        assertThat(text(dead, "message"))
                .contains(
                        "IllegalArgumentException: unreadable message",
                        "thrown at " + getClass().getName());
        assertThat(text(dead, "kind")).isEqualTo("thread");
        eventually(() -> assertThat(trace).containsExactly("unreadable message"));
        CountDownLatch done = new CountDownLatch(1);
        feed.reader = endingOn(done, null);
        assertThat(awaitWork(app, "feed-reader", "OK").get("failures").asInt()).isOne();
        done.countDown();
        awaitWork(app, "feed-reader", "OFF");
    }

    @Test
    void aThreadThatDiesInItsBeansConstructorIsDeadAndOneThatMustRunIsDeadWhenItReturns() {
        feed.reader = endingOn(release, null);
        App app = impatient("engine.watch.work.feed-reader.must-run: true")
                .with(DiesAtOnce.class)
                .start();

        assertThat(text(awaitWork(app, "early-consumer", "DEAD"), "message")).contains("unreadable message");
        release.countDown();
        assertThat(text(awaitWork(app, "feed-reader", "DEAD"), "message")).contains("returned, though it must run");
        assertThat(warnings(app)).isEmpty();
    }

    @Test
    void aThreadThatNoFieldHoldsIsDeadOnlyIfItWasThereAtTheStart() {
        CountDownLatch late = new CountDownLatch(1);
        endingOn(release, UNREADABLE);
        App app = impatient("").start();
        awaitReady(app);
        new Thread(() -> endOn(late, UNREADABLE)).start();
        String lateId = "heldThreadsTest-aThreadThatNoFieldHoldsIsDeadOnlyIfItWasThereAtTheStart";
        awaitWork(app, lateId, "OK");

        late.countDown();
        release.countDown();

        assertThat(awaitWork(app, lateId, "OFF").get("failures").asInt()).isOne();
        awaitWork(app, "ownWorkFixture-endingOn", "DEAD");
        assertThat(stateChanges(app, lateId)).doesNotContain("DEAD");
    }

    @Test
    void theThreadOfAModuleThatIsStoppedNeedNotRun() {
        App app = impatient("engine.watch.work.relay-loop.must-run: true")
                .module("relay", new Relay())
                .start();
        awaitWork(app, "relay-loop", "OK");

        app.runtime().stopModule("relay");

        awaitWork(app, "relay-loop", "OFF");
        assertThat(stateChanges(app, "relay-loop")).doesNotContain("DEAD");
    }

    @Test
    void aTimerIsDeadAfterATasksExceptionAndOffWhenCancelled() {
        Timer failing = new Timer(true);
        Timer cancelled = new Timer(true);
        feed.reader = cancelled;
        feed.other = failing;
        App app = impatient("").start();
        awaitWork(app, "feed-other", "OK");

        failing.schedule(new Throwing(), 0);
        assertThat(text(awaitWork(app, "feed-other", "DEAD"), "message")).contains("no price list");
        cancelled.cancel();

        assertThat(text(awaitWork(app, "feed-reader", "OFF"), "kind")).isEqualTo("timer");
    }

    @Test
    void aTimerThatIsCancelledDoesNotGetTheEarlierDeathOfAnother() {
        Timer cancelled = new Timer(true);
        feed.reader = cancelled;
        App app = impatient("").start();
        awaitWork(app, "feed-reader", "OK");
        new Timer(true).schedule(new Throwing(), 0);
        awaitReadings(app, 5);

        cancelled.cancel();

        awaitWork(app, "feed-reader", "OFF");
    }

    @Test
    void aThreadThatReportsAnExceptionToItsHandlerAndGoesOnIsNotDead() {
        Thread reader = new Thread(() -> {
            // RxJava and Kotlin's coroutines do this.
            Thread.currentThread().getUncaughtExceptionHandler().uncaughtException(Thread.currentThread(), UNREADABLE);
            endOn(release, null);
        });
        feed.reader = reader;
        App app = impatient("").start();
        reader.start();
        awaitWork(app, "feed-reader", "OK");
        awaitReadings(app, 3);

        release.countDown();

        assertThat(awaitWork(app, "feed-reader", "OFF").get("failures").asInt()).isZero();
    }

    @Test
    void aThreadThatAnInterruptHasEndedWasAskedToEnd() {
        feed.reader = endingOn(release, new IllegalStateException(new InterruptedException()));
        App app = impatient("").start();
        awaitReady(app);

        release.countDown();

        assertThat(text(awaitWork(app, "feed-reader", "OFF"), "message")).contains("interrupt");
    }

    @Test
    void aThreadWhoseSuccessorBeganBeforeItsDeathLeavesNoGap() {
        CountDownLatch first = new CountDownLatch(1);
        endingOn(first, UNREADABLE);
        App app = impatient("").start();
        awaitReady(app);
        endingOn(release, null);
        awaitReadings(app, 3);

        first.countDown();

        JsonNode entry = awaitWork(
                app, "ownWorkFixture-endingOn", one -> one.path("failures").asInt() > 0);
        assertThat(text(entry, "state")).isEqualTo("OK");
    }

    @Test
    void aThreadThatAnotherMethodOfItsClassStartsReplacesADeadOne() {
        CountDownLatch first = new CountDownLatch(1);
        Link.connect(first);
        App app = impatient("").start();
        awaitReady(app);
        first.countDown();
        awaitWork(app, "link-connect", "DEAD");

        Link.reconnect(release);

        awaitWork(app, "link-reconnect", "OK");
        awaitWork(app, "link-connect", "OFF");
    }

    @Test
    void aThreadThatMustRunIsDeadThoughNoFieldHoldsItAndItDiedBeforeTheFirstLook() {
        App app = impatient("engine.watch.work.link-connect.must-run: true")
                .with(NeverConnects.class)
                .start();

        assertThat(text(awaitWork(app, "link-connect", "DEAD"), "message")).contains("unreadable message");
    }

    @Test
    void aSubscriptionIsOffOnceItHasEnded() {
        Sinks.Many<String> prices = Sinks.many().unicast().onBackpressureBuffer();
        feed.other = prices;
        feed.reader = prices.asFlux().subscribe(price -> {}, thrown -> {});
        App app = impatient("").start();
        assertThat(text(awaitWork(app, "feed-reader", "OK"), "kind")).isEqualTo("subscription");

        prices.tryEmitError(UNREADABLE);

        awaitWork(app, "feed-reader", "OFF");
        assertThat(work(app, "feed-other").isMissingNode()).isTrue();
    }

    @Test
    void aClosedContextLeavesTheHandlersAsTheyWere() {
        Thread.UncaughtExceptionHandler before = Thread.getDefaultUncaughtExceptionHandler();
        Thread.UncaughtExceptionHandler own = (thread, thrown) -> {};
        Thread reader = endingOn(release, null);
        reader.setUncaughtExceptionHandler(own);
        feed.reader = reader;
        App app = impatient("").start();
        awaitWork(app, "feed-reader", "OK");

        app.close();

        assertThat(reader.getUncaughtExceptionHandler()).isSameAs(own);
        assertThat(Thread.getDefaultUncaughtExceptionHandler()).isSameAs(before);
    }

    @Component("early")
    static class DiesAtOnce {
        private final Thread consumer = endingOn(new CountDownLatch(0), UNREADABLE);

        DiesAtOnce() throws InterruptedException {
            consumer.join();
        }
    }

    static class Relay implements EngineModule {
        private volatile CountDownLatch stop;
        private volatile Thread loop;

        @Override
        public void start(ModuleContext context) {
            stop = new CountDownLatch(1);
            loop = endingOn(stop, null);
        }

        @Override
        public void stop(ModuleContext context) throws InterruptedException {
            stop.countDown();
            loop.join();
        }
    }

    static class Link {
        static Thread connect(CountDownLatch end) {
            Thread thread = new Thread(() -> {
                endOn(end, null);
                throw new IllegalArgumentException("unreadable message");
            });
            thread.start();
            return thread;
        }

        static void reconnect(CountDownLatch end) {
            new Thread(() -> endOn(end, null)).start();
        }
    }

    static class NeverConnects {
        NeverConnects() throws InterruptedException {
            Link.connect(new CountDownLatch(0)).join();
        }
    }

    static class Throwing extends TimerTask {
        @Override
        public void run() {
            throw new IllegalStateException("no price list");
        }
    }
}
