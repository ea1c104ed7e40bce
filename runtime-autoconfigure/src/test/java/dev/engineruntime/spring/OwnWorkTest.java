package dev.engineruntime.spring;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.CommandRefusedException.Reason;
import dev.engineruntime.ModuleState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Steerable;
import dev.engineruntime.spring.fixture.WorkFixture;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The seam, as a library uses it. */
class OwnWorkTest extends WorkFixture {

    private final Feed feed = new Feed("prices");

    @AfterEach
    void releaseHandler() {
        feed.handler.release();
    }

    @Test
    void workThatDiesIsRestartedWithItsCauseOnceItsOwnKindIsAdopted() {
        App app = watching("engine.adopt.kinds: [feed]").bean("feed", feed).start();
        assertThat(trace).isEmpty();

        feed.condition = () -> WorkCondition.dead("The socket is closed", new IOException("reset"));

        eventually(() -> assertThat(trace).containsExactly("stop", "start"));
        assertThat(app.module("prices").lastFailure().exceptionType()).isEqualTo("java.io.IOException");
        eventually(() -> assertThat(stateChanges(app, "prices")).containsExactly("DEAD", "OK"));
        assertThat(refusalOf(() -> app.runtime().triggerModule("prices"))).isEqualTo(Reason.NOT_A_JOB);
    }

    @Test
    void whatIsOffOnPurposeIsStartedOnlyByAnOperator() {
        feed.condition = () -> WorkCondition.off("Not started");
        App app =
                watching("engine.modules.prices.adopt: true").bean("feed", feed).start();

        app.runtime().restart();
        assertThat(trace).isEmpty();
        app.runtime().startModule("prices");

        assertThat(trace).containsExactly("start");
    }

    @Test
    void aRestartWaitsForAHealthyRunFarBeyondTheStopTimeout() {
        App app = watching("engine.modules.prices: {adopt: true, stop-timeout: 1s}")
                .bean("feed", feed)
                .start();
        feed.handler.hangOnce();
        CompletableFuture<Void> message = App.inBackground(feed::handle);
        feed.handler.awaitHang();

        CompletableFuture<Void> restart = App.inBackground(() -> app.runtime().restartModule("prices"));
        app.awaitState("prices", ModuleState.STOPPING);
        await().during(ofSeconds(3))
                .atMost(ofSeconds(60))
                .until(() -> app.module("prices").state() == ModuleState.STOPPING);
        feed.handler.release();
        CompletableFuture.allOf(message, restart).join();

        assertThat(feed.handler.interrupts).hasValue(0);
        assertThat(app.module("prices").lastFailure()).isNull();
        assertThat(trace).containsExactly("stop", "start");
    }

    @Test
    void theInterruptOfARunThatTimedOutDoesNotOutlastIt() {
        App app = watching("engine.modules.prices: {adopt: true, run-timeout: 100ms}")
                .bean("feed", feed)
                .start();

        WorkRuns.Run run = feed.runs.begin();
        while (!Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(1_000_000);
        }
        run.succeeded();

        assertThat(Thread.interrupted()).isFalse();
        assertThat(work(app, "prices").get("failures").asInt()).isEqualTo(1);
    }

    @Test
    void aReadingThatHangsOrThrowsHoldsUpNothingElseAndFailsNothing() {
        Feed hanging = new Feed("hanging");
        Feed throwing = new Feed("throwing");
        BackgroundWork.Source broken = () -> {
            throw new NoClassDefFoundError("gone");
        };
        App app = watching("engine.adopt.kinds: all\nengine.defaults.check.interval: 100ms")
                .bean("broken", broken)
                .bean("hanging", hanging)
                .bean("throwing", throwing)
                .bean("feed", feed)
                .start();
        Semaphore answer = new Semaphore(0);
        hanging.condition = () -> {
            answer.acquireUninterruptibly();
            answer.release();
            return WorkCondition.ok();
        };
        throwing.condition = () -> {
            throw new IllegalStateException("unreadable");
        };

        try {
            assertThat(awaitWork(app, "hanging", "UNKNOWN").get("waitingAt").asString())
                    .contains("OwnWorkTest");
            assertThat(awaitWork(app, "throwing", "UNKNOWN").get("message").asString())
                    .contains("unreadable");
            feed.condition = () -> WorkCondition.degraded("Reconnecting");
            awaitWork(app, "prices", "DEGRADED");
        } finally {
            answer.release();
        }

        awaitWork(app, "hanging", "OK");
        assertThat(trace).isEmpty();
    }

    @Test
    void adoptedWorkThatHasGoneTakesItsModuleEntryAndMetersWithIt() {
        List<Feed> feeds = new CopyOnWriteArrayList<>(List.of(feed));
        BackgroundWork.Source source = () -> feeds;
        App app = watching("engine.adopt.kinds: all").bean("feeds", source).start();
        MeterRegistry meters = app.context.getBean(MeterRegistry.class);
        feeds.add(new Feed("later"));
        eventually(() -> assertThat(app.runtime().status().modules()).hasSize(2));

        feeds.clear();

        eventually(() -> {
            assertThat(app.runtime().status().modules()).isEmpty();
            assertThat(allWork(app))
                    .noneMatch(entry -> entry.get("kind").asString().equals("feed"));
            assertThat(meters.getMeters())
                    .noneMatch(meter -> meter.getId().getTags().toString().matches(".*(prices|later).*"));
        });
        assertThat(app.runtime().status().live()).isTrue();
    }

    @Test
    void workThatIsUnknownIsNeitherRestartedNorLoggedAsTrouble() {
        App app = watching("engine.modules.prices: {adopt: true, required: true, check.interval: 50ms}")
                .bean("feed", feed)
                .start();

        feed.condition = () -> WorkCondition.unknown("The client does not say");

        assertThat(awaitWork(app, "prices", "UNKNOWN").get("message").asString())
                .isEqualTo("The client does not say");
        await().during(ofMillis(500))
                .until(() -> trace.isEmpty() && app.runtime().status().ready());
        eventually(() -> assertThat(app.context
                        .getBean(MeterRegistry.class)
                        .get("engine.work.state")
                        .tags("work", "prices", "state", "UNKNOWN")
                        .gauge()
                        .value())
                .isOne());
    }

    @Test
    void workComesAndGoesWithItsSourceUpToAThousandEntries() {
        List<Feed> feeds = new CopyOnWriteArrayList<>();
        BackgroundWork.Source source = () -> feeds;
        App app = watching("").bean("feeds", source).start();
        MeterRegistry meters = app.context.getBean(MeterRegistry.class);

        feeds.addAll(IntStream.range(0, 1200)
                .mapToObj(i -> new Feed(i == 0 ? "deadlocks" : "feed" + i))
                .toList());
        // The entries that come from reading the JVM take no other's place.
        eventually(() -> assertThat(allWork(app))
                .filteredOn(entry -> entry.get("kind").asString().equals("feed"))
                .hasSize(998));
        assertThat(work(app, "deadlocks-feed").get("kind").asString()).isEqualTo("feed");
        assertThat(warnings(app)).singleElement().asString().contains("more than 1000");
        eventually(() -> assertThat(meters.find("engine.work.state").gauges()).hasSizeGreaterThanOrEqualTo(1000));

        feeds.clear();
        eventually(() -> assertThat(allWork(app))
                .noneMatch(entry -> entry.get("kind").asString().equals("feed")));
        eventually(() -> assertThat(
                        meters.find("engine.work.state").tag("kind", "feed").gauges())
                .isEmpty());
    }

    final class Feed implements BackgroundWork.Adoptable {

        final Steerable handler = new Steerable();
        final WorkRuns runs = WorkRuns.create();
        volatile Supplier<WorkCondition> condition = WorkCondition::ok;
        private final String id;

        Feed(String id) {
            this.id = id;
        }

        void handle() {
            WorkRuns.Run run = runs.begin();
            handler.run();
            run.succeeded();
        }

        @Override
        public String id() {
            return id;
        }

        @Override
        public String kind() {
            return "feed";
        }

        @Override
        public WorkCondition condition() {
            return condition.get();
        }

        @Override
        public WorkRuns runs() {
            return runs;
        }

        @Override
        public void start() {
            trace.add("start");
            condition = WorkCondition::ok;
        }

        @Override
        public void stop() {
            trace.add("stop");
            condition = () -> WorkCondition.off("Stopped");
        }
    }
}
