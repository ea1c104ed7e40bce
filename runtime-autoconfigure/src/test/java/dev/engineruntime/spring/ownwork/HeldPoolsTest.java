package dev.engineruntime.spring.ownwork;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.mockito.Mockito.mock;

import com.zaxxer.hikari.HikariDataSource;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.fixture.Twin;
import dev.engineruntime.spring.internal.watch.UnreadableWork;
import io.micrometer.core.instrument.binder.jvm.ExecutorServiceMetrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.postgresql.ds.PGSimpleDataSource;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.security.concurrent.DelegatingSecurityContextExecutorService;
import org.springframework.stereotype.Component;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

class HeldPoolsTest extends OwnWorkFixture {

    @Test
    void aPeriodicTaskThatThrowsIsDeadUntilItIsReplacedAndALaterOneOnlyCounts() {
        ScheduledExecutorService pool = closing(Executors.newScheduledThreadPool(1));
        feed.reader = pool;
        pool.scheduleWithFixedDelay(nightly, 0, 20, MILLISECONDS);
        Future<?> cancelled = pool.scheduleWithFixedDelay(() -> {}, 0, 20, MILLISECONDS);
        App app = impatient("").start();
        awaitReady(app);
        pool.scheduleWithFixedDelay(mail, 0, 20, MILLISECONDS);
        awaitReadings(app, 5);

        cancelled.cancel(false);
        mail.toThrow = new IllegalStateException("this order is done");
        assertThat(text(
                        awaitWork(
                                app,
                                "feed-reader",
                                entry -> entry.path("failures").asInt() == 1),
                        "state"))
                .isEqualTo("OK");
        nightly.toThrow = new IllegalStateException("no price list");

        assertThat(text(awaitWork(app, "feed-reader", "DEAD"), "message")).contains("no price list");
        pool.scheduleWithFixedDelay(() -> {}, 0, 20, MILLISECONDS);
        awaitWork(app, "feed-reader", "OK");
    }

    @Test
    void tasksThatAPoolBeanHadBeforeTheStartDoNotReplaceEachOther() {
        ScheduledExecutorService pool = closing(Executors.newScheduledThreadPool(1));
        pool.scheduleWithFixedDelay(nightly, 0, 200, MILLISECONDS);
        pool.scheduleWithFixedDelay(() -> {}, 1, 1, TimeUnit.HOURS);
        App app = impatient("").bean("prices", pool).start();
        awaitReady(app);

        nightly.toThrow = new IllegalStateException("no price list");

        awaitWork(app, "prices", "DEAD");
    }

    @Test
    void anEndlessTaskInAScheduledPoolDoesNotMakeALaterPeriodicTaskEssential() {
        ScheduledExecutorService pool = closing(Executors.newScheduledThreadPool(2));
        feed.reader = pool;
        pool.execute(() -> endOn(release, null));
        App app = impatient("").start();
        awaitReady(app);
        pool.scheduleWithFixedDelay(mail, 0, 20, MILLISECONDS);
        awaitReadings(app, 5);

        mail.toThrow = new IllegalStateException("this order is done");

        JsonNode entry =
                awaitWork(app, "feed-reader", one -> one.path("failures").asInt() == 1);
        assertThat(text(entry, "state")).isEqualTo("OK");
    }

    @Test
    void aPeriodicTaskThatNeverRestsInTheQueueIsUnknownOnceItHasEnded() {
        ScheduledExecutorService pool = closing(Executors.newScheduledThreadPool(1));
        feed.reader = pool;
        Runnable longPoll = () -> {
            Twin.work(Duration.ofMillis(300));
            nightly.run();
        };
        pool.scheduleAtFixedRate(longPoll, 0, 1, MILLISECONDS);
        App app = impatient("").start();
        awaitReady(app);
        awaitReadings(app, 30);

        nightly.toThrow = new IllegalStateException("no price list");

        // A look may, very rarely, have caught it in the queue.
        awaitWork(app, "feed-reader", entry -> text(entry, "state").matches("UNKNOWN|DEAD"));
    }

    @Test
    void aHiddenPoolIsUnknownAndNamesTheFlagButAFutureInAFieldStillShowsADeath() {
        ScheduledExecutorService pool = closing(Executors.newSingleThreadScheduledExecutor());
        feed.reader = pool;
        feed.other = pool.scheduleWithFixedDelay(nightly, 0, 20, MILLISECONDS);
        App app = impatient("").start();
        awaitReady(app);
        assertThat(text(awaitWork(app, "feed-reader", "UNKNOWN"), "message"))
                .contains("--add-opens=java.base/java.util.concurrent=ALL-UNNAMED");

        nightly.toThrow = new IllegalStateException("no price list");

        awaitWork(app, "feed-reader", "DEAD");
        awaitReadings(app, 3);
        assertThat(work(app, "feed-reader").get("failures").asInt()).isOne();
    }

    @Test
    void aPoolIsOneEntryWhateverWrapsAndHoldsIt() {
        ExecutorService ofBean = closing(Executors.newFixedThreadPool(1));
        ExecutorService ofField = closing(Executors.newFixedThreadPool(1));
        feed.reader = ExecutorServiceMetrics.monitor(new SimpleMeterRegistry(), ofField, "uploads");
        feed.other = List.of(ofBean, ofField, mock(ThreadPoolExecutor.class));
        App app = impatient("")
                .bean("secured", new DelegatingSecurityContextExecutorService(ofBean))
                .start();

        ofField.execute(peer::call);
        ofField.execute(mail);

        awaitWork(app, "feed-reader", "LATE");
        assertThat(allWork(app))
                .filteredOn(entry -> text(entry, "kind").equals("executor"))
                .extracting(entry -> text(entry, "id"))
                .containsExactlyInAnyOrder("feed-reader", "secured");
    }

    @Test
    void cyclesAndHugeCollectionsAreBoundedAndWhatIsDroppedIsNotKept() {
        Holder link = new Holder();
        link.other = new Object[] {feed, link, new ArrayList<>(Collections.nCopies(1_000_000, new Holder()))};
        link.reader = new ScheduledThreadPoolExecutor(1);
        feed.other = link;
        WeakReference<Object> pool = new WeakReference<>(link.reader);
        App app = impatient("").start();
        awaitWork(app, "feed-other-reader", "OK");

        link.reader = null;

        eventually(() -> {
            System.gc();
            assertThat(pool.get()).isNull();
        });
        assertThat(work(app, "feed-other-reader").isMissingNode()).isTrue();
    }

    @Test
    void otherWorkThatAppearsLaterStillGetsItsId() {
        feed.reader = closing(Executors.newFixedThreadPool(1));
        List<BackgroundWork> later = new CopyOnWriteArrayList<>();
        App app = impatient("")
                .bean("source", (BackgroundWork.Source) () -> later)
                .start();
        awaitWork(app, "feed-reader", "OK");

        later.add(new UnreadableWork("feed-reader", "feed", "It is new"));

        assertThat(text(awaitWork(app, "feed-reader", "UNKNOWN"), "kind")).isEqualTo("feed");
        awaitWork(app, "feed-reader-executor", "OK");
    }

    @Test
    void anAsyncMethodHasAnEntryFromItsFirstCallAndFailsAndHangsAsAJobDoes() {
        App app = impatient("").with(Mailer.class).start();
        Mailer mailer = app.context.getBean(Mailer.class);
        awaitReady(app);
        assertThat(work(app, "mailer-send").isMissingNode()).isTrue();

        for (int i = 0; i < 3; i++) {
            catchThrowable(mailer.confirm()::join);
        }
        mailer.send(peer::call);

        assertThat(text(awaitWork(app, "mailer-confirm", "FAILING"), "message")).contains("no address");
        JsonNode slow =
                awaitWork(app, "mailer-send", entry -> text(entry, "waitingFor").equals("socket"));
        assertThat(text(slow, "kind") + " " + text(slow, "state")).isEqualTo("async SLOW");
        awaitReadings(app, 8);
        assertThat(stateChanges(app, "threads")).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(
            value = Server.class,
            names = {"TOMCAT", "JETTY"})
    void aWebServerWhoseThreadsAllHangIsDegradedAtTheirLine(Server server) throws IOException {
        App app = impatient(
                        server,
                        "server: {tomcat.threads: {max: 2, min-spare: 1}, jetty.threads: {max: 6, min: 1, acceptors: 1, selectors: 1}}")
                .bean("shop", new Shop(peer))
                .start();
        awaitWork(app, "web-server", "OK");

        IntStream.range(0, 10).forEach(i -> app.getLater(app.port, "/stock"));

        awaitWork(
                app,
                "web-server",
                entry -> text(entry, "state").equals("DEGRADED")
                        && text(entry, "waitingAt").contains("SilentPeer.call"));
        awaitWork(app, "threads", "SLOW");
        peer.close();
        awaitWork(app, "web-server", "OK");
    }

    @Test
    void aHikariPoolWithThreadsWaitingIsDegradedAndThenLate() throws SQLException {
        HikariDataSource hikari = new HikariDataSource();
        hikari.setJdbcUrl("jdbc:h2:mem:");
        hikari.setMaximumPoolSize(1);
        App app = impatient("engine.watch.work.orders.late-after: 2s")
                .bean("orders", new TracedDataSource(hikari))
                .start();
        awaitWork(app, "orders", "OFF");

        try (hikari;
                Connection only = hikari.getConnection()) {
            awaitWork(app, "orders", "OK");
            closing(Executors.newCachedThreadPool()).submit(() -> hikari.getConnection());

            assertThat(text(awaitWork(app, "orders", "LATE"), "message"))
                    .contains("All 1 connections are in use, and 1 thread waits");
            eventually(() -> assertThat(stateChanges(app, "orders")).containsSubsequence("DEGRADED", "LATE"));
        }
    }

    /** Stands for a tracing library's wrapper. */
    static class TracedDataSource extends PGSimpleDataSource {
        final transient HikariDataSource target;

        TracedDataSource(HikariDataSource target) {
            this.target = target;
        }
    }

    @EnableAsync
    @Component("mailer")
    static class Mailer {
        @Async
        void send(Runnable body) {
            body.run();
        }

        @Async
        CompletableFuture<Void> confirm() {
            return CompletableFuture.failedFuture(new IllegalStateException("no address"));
        }
    }

    @RestController
    record Shop(SilentPeer warehouse) {
        @GetMapping("/stock")
        int stock() {
            return warehouse.call();
        }
    }
}
