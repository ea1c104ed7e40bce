package dev.engineruntime.spring.ownwork;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.fixture.Twin;
import dev.engineruntime.spring.internal.settings.ChangingWarnings;
import dev.engineruntime.spring.internal.story.PreviousRuns;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.LoggerFactory;
import org.springframework.boot.CommandLineRunner;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.stereotype.Component;

class LastResortTest extends OwnWorkFixture {

    @TempDir
    Path folder;

    @Test
    void deadWorkEndsLivenessWithItsCauseOnRecordAndRecoveryTakesThatBack() throws IOException {
        Path log = folder.resolve("termination-log");
        feed.reader = endingOn(release, new IllegalArgumentException("secret text"));
        App app = impatient(Server.TOMCAT, "engine.last-resort.dead-after: 1s")
                .set("engine.termination-log=" + log)
                .start();
        awaitReady(app);

        release.countDown();

        awaitWork(app, "feed-reader", entry -> entry.has("lastResortAt"));
        eventually(() -> assertThat(app.get("/health/live").status()).isEqualTo(503));
        assertThat(app.get("/health/live").body()).contains("feed-reader").doesNotContain("secret text");
        assertThat(app.get("/health/ready").status()).isEqualTo(200);
        assertThat(Files.readString(log)).contains("feed-reader", "secret text", "LastResortTest.java");
        awaitReadings(app, 5);
        assertThat(app.runtime().timeline())
                .filteredOn(event -> event.type().equals("last_resort"))
                .singleElement()
                .satisfies(event -> assertThat(event.details()).containsEntry("work", "feed-reader"));
        assertThat(app.context
                        .getBean(MeterRegistry.class)
                        .get("engine.last.resort")
                        .tags("work", "feed-reader", "kind", "thread")
                        .counter()
                        .count())
                .isOne();

        feed.reader = endingOn(new CountDownLatch(0), null);

        eventually(() -> assertThat(app.get("/health/live").status()).isEqualTo(200));
        assertThat(Files.readString(log)).isEmpty();
        assertThat(work(app, "feed-reader").has("lastResortAt")).isFalse();
    }

    @Test
    void aHangCountsWhateverSlowAfterIsAndEachRunThatEndedSoIsCountedByTheNext() {
        for (int earlier = 0; earlier < 3; earlier++) {
            try (App app = watching("engine.last-resort.hung-after: 200ms")
                    .set("engine.story.directory=" + folder, "engine.watch.ignore=org.awaitility")
                    .start()) {
                PreviousRuns previous = app.context.getBean(PreviousRuns.class);
                assertThat(previous.lastResortsInARow("threads")).isEqualTo(earlier);
                assertThat(previous.lastResortsInARow("other")).isZero();
                previous.report(null)
                        .forEach(run -> assertThat(run.map().toString())
                                .contains("end=failed", "work 'threads' has hung", "SilentPeer.java"));
                previous.report("hidden")
                        .forEach(run -> assertThat(run.map().toString()).doesNotContain("SilentPeer"));

                closing(Executors.newCachedThreadPool()).execute(peer::call);

                eventually(() -> assertThat(app.runtime().status().live()).isFalse());
            }
        }
    }

    @Test
    void workThatIsLeftOutFailsMakesProgressOrIsHeldDownNeverCounts() {
        feed.reader = endingOn(new CountDownLatch(1), null);
        feed.other = new Thread(peer::call);
        ((Thread) feed.other).start();
        nightly.toThrow = new IllegalStateException("refused");
        Runnable longButAlive = () -> {
            while (release.getCount() > 0) {
                Twin.work(ofMillis(5));
            }
        };
        App app = impatient("""
                spring.task.scheduling.pool.size: 3
                engine.last-resort: {dead-after: 200ms, hung-after: 200ms}
                engine.watch.work: {feed-other.last-resort: false, held-nightly.must-run: true}
                engine.modules.held-nightly.adopt: true
                """)
                .with(Scheduling.class, Held.class)
                .bean("reports", new Reports(nightly))
                .bean("mail", new Mail(longButAlive))
                .start();
        app.runtime().stopModule("held-nightly");
        awaitWork(app, "feed-other", "SLOW");
        awaitWork(app, NIGHTLY, "FAILING");
        awaitWork(app, MAIL, "SLOW");

        awaitReadings(app, 20);

        assertThat(app.runtime().timeline()).noneMatch(event -> event.type().equals("last_resort"));
        assertThat(allWork(app)).noneMatch(entry -> entry.has("lastResortAt"));
        ((Thread) feed.reader).interrupt();
    }

    @Test
    void theHungThreadOfAModuleThatIsHeldDownNeverCounts() {
        App app = impatient("engine.last-resort.hung-after: 200ms")
                .module("relay", new Relay(peer))
                .start();
        app.runtime().stopModule("relay");

        app.context.getBean(Relay.class).loop.start();

        awaitWork(app, "relay-loop", "SLOW");
        awaitReadings(app, 20);
        assertThat(app.runtime().timeline()).noneMatch(event -> event.type().equals("last_resort"));
    }

    @Test
    void aLoggerThatBlocksDoesNotHoldTheLastResortUp() {
        Logger logger = (Logger) LoggerFactory.getLogger(EngineRuntime.class);
        AppenderBase<ILoggingEvent> fullPipe = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent line) {
                endOn(release, null);
            }
        };
        CountDownLatch end = new CountDownLatch(1);
        feed.reader = endingOn(end, new IllegalStateException("unreadable"));
        App app = impatient("engine.last-resort.dead-after: 1s").start();
        awaitReady(app);
        fullPipe.start();
        logger.addAppender(fullPipe);
        try {
            end.countDown();

            eventually(() -> assertThat(app.runtime().status().live()).isFalse());
        } finally {
            release.countDown();
            logger.detachAppender(fullPipe);
        }
    }

    @Test
    void aRunnerThatDoesNotReturnGivesAWarning() {
        impatient("engine.last-resort.dead-after: 200ms")
                .with(WaitsForItsWarning.class)
                .start();
    }

    @Test
    void aStuckJobStarvesNoOtherAndCountsAsDead() throws IOException {
        App app = impatient("""
                engine.modules.reports-nightly: {adopt: true, run-timeout: 200ms, stop-timeout: 200ms}
                engine.last-resort.dead-after: 200ms
                """)
                .with(Scheduling.class)
                .bean("reports", new Reports(() -> trace.add("" + peer.call())))
                .bean("mail", new Mail(mail))
                .start();
        ThreadPoolTaskScheduler scheduler = app.context.getBean(ThreadPoolTaskScheduler.class);

        app.awaitState(NIGHTLY, ModuleState.STUCK);

        awaitRuns(app, MAIL, 5);
        assertThat(scheduler.getScheduledThreadPoolExecutor().getCorePoolSize()).isEqualTo(2);
        assertThat(text(awaitWork(app, NIGHTLY, "DEAD"), "message"))
                .contains("a timeout", "spring.threads.virtual.enabled");
        assertThat(work(app, NIGHTLY).get("runs").asInt()).isZero();
        eventually(() -> assertThat(app.runtime().status().live()).isFalse());

        peer.close();

        eventually(() -> assertThat(scheduler.getPoolSize()).isOne());
        eventually(() -> assertThat(app.runtime().status().live()).isTrue());
    }

    @ParameterizedTest
    @CsvSource({
        "engine.drain.task-timeout=30s, 6",
        "spring.main.cloud-platform=kubernetes, 6",
        "spring.main.cloud-platform=none, 1"
    })
    void acceptedTasksEndWithNoModulesOnlyWhereThatIsWanted(String setting, int ended) {
        App app = app(Server.NONE)
                .set(setting, "spring.task.execution.pool.core-size=1")
                .start();
        Executor executor = app.context.getBean(ThreadPoolTaskExecutor.class);
        app.context.addApplicationListener((ApplicationListener<ContextClosedEvent>) closed -> release.countDown());
        for (int i = 0; i < 6; i++) {
            executor.execute(() -> {
                catchThrowable(() -> release.await(300, TimeUnit.MILLISECONDS));
                trace.add("ended");
                Twin.work(ofMillis(ended == 1 ? 500 : 0));
            });
        }

        app.close();

        assertThat(trace).hasSizeBetween(ended, ended == 6 ? 6 : 5);
    }

    @Test
    void aWaitWithWatchingOffStopsTheStart() {
        assertThat(app(Server.NONE)
                        .set("engine.watch.enabled=false", "engine.last-resort.hung-after=1h")
                        .startupError())
                .contains("engine.last-resort.hung-after", "engine.watch.enabled");
    }

    @Component("held")
    static class Held {
        @Scheduled(fixedDelay = 20)
        void nightly() {}
    }

    record WaitsForItsWarning(ChangingWarnings warnings) implements CommandLineRunner {
        @Override
        public void run(String... arguments) {
            eventually(() -> assertThat(warnings.all()).anyMatch(warning -> warning.contains("CommandLineRunner")));
        }
    }

    static class Relay implements EngineModule {
        final Thread loop;

        Relay(SilentPeer peer) {
            loop = new Thread(peer::call);
        }

        @Override
        public void start(ModuleContext context) {}
    }
}
