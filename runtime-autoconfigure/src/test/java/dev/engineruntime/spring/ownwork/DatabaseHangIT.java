package dev.engineruntime.spring.ownwork;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Broker;
import dev.engineruntime.spring.fixture.ForkedJvm;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.fixture.Twin;
import dev.engineruntime.spring.internal.story.PreviousRuns;
import jakarta.annotation.PostConstruct;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.scheduling.annotation.Scheduled;

/** An application with a job, a hand-made consumer and no engine code, on a real PostgreSQL. */
class DatabaseHangIT extends OwnWorkFixture {

    private static Broker postgres;

    @TempDir
    Path stories;

    @BeforeAll
    static void startDatabase(@TempDir Path folder) throws IOException {
        postgres = Broker.postgres(folder);
        eventually(() -> assertThatCode(() -> execute(postgres.port, "create table stock as select 1 as items"))
                .doesNotThrowAnyException());
    }

    @AfterAll
    static void stopDatabase() throws IOException {
        if (postgres != null) {
            postgres.close();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "job, shop-export, socket",
        "consumer, shop-consumer, socket",
        "death, shop-consumer, unreadable message"
    })
    void theNextProcessSaysWhichWorkEndedTheLastAndAtWhichLine(String fault, String work, String cause)
            throws Exception {
        try (Connection other = lockingTheRow()) {
            App first = shop(fault, postgres.port).start();

            eventually(() -> assertThat(first.runtime().status().live()).isFalse());

            other.rollback();
            first.close();
        }
        assertThat(previousRun()).contains("end=failed", "work '" + work + "'", cause, "DatabaseHangIT.java:");
    }

    @Test
    void aDatabaseThatRefusesConnectionsEndsNoProcess() throws IOException {
        App app = shop("job consumer", Broker.freePort()).start();

        awaitWork(app, "shop-export", "FAILING");
        awaitReadings(app, 40);

        assertThat(app.runtime().timeline()).noneMatch(event -> event.type().equals("last_resort"));
    }

    @Test
    void theActionExitEndsTheProcessThoughItsCloseHangs() throws Exception {
        try (Connection other = lockingTheRow()) {
            ForkedJvm.JAVA_OF_THE_BUILD.run(
                    this, "exitFromAHang", "-Dport=" + postgres.port + " -Dstories=" + stories, 70);
            other.rollback();
        }
        assertThat(previousRun()).contains("end=failed", "work 'shop-consumer' has hung");
    }

    void exitFromAHang() throws InterruptedException {
        stories = Path.of(System.getProperty("stories"));
        shop("consumer", Integer.getInteger("port"))
                .bean("endless", (DisposableBean) () -> Thread.sleep(999_999))
                .set("engine.last-resort.action=exit", "spring.lifecycle.timeout-per-shutdown-phase=100ms")
                .start();
        Thread.sleep(999_999);
    }

    @Test
    void onAVirtualThreadTheRunTimeoutCuresIt() throws Exception {
        ForkedJvm.JAVA_25.run(this, "timeOutOnAVirtualThread", "-Dport=" + postgres.port);
    }

    void timeOutOnAVirtualThread() throws SQLException {
        int port = Integer.getInteger("port");
        try (Connection other = lockingTheRow(port)) {
            App app = watching(
                            "spring.threads.virtual.enabled: true\nengine.modules.shop-export: {adopt: true, run-timeout: 2s}")
                    .with(Scheduling.class)
                    .bean("shop", new Shop("job", port))
                    .start();

            eventually(
                    () -> assertThat(app.module("shop-export").restartCount()).isPositive());

            assertThat(app.runtime().timeline()).noneMatch(event -> event.type().equals("module_stuck"));
            other.rollback();
            awaitWork(app, "shop-export", entry -> entry.has("lastSuccessAt"));
        }
    }

    private App shop(String faults, int port) {
        return watching("engine.last-resort: {dead-after: 500ms, hung-after: 1s}")
                .set("engine.story.directory=" + stories, "engine.watch.ignore=org.awaitility")
                .with(Scheduling.class)
                .bean("shop", new Shop(faults, port));
    }

    private String previousRun() {
        App next = app(Server.NONE).set("engine.story.directory=" + stories).start();
        return next.context
                .getBean(PreviousRuns.class)
                .report(null)
                .get(0)
                .map()
                .toString();
    }

    private static Connection lockingTheRow() throws SQLException {
        return lockingTheRow(postgres.port);
    }

    private static Connection lockingTheRow(int port) throws SQLException {
        Connection connection = connect(port);
        connection.setAutoCommit(false);
        connection.createStatement().execute("select * from stock for update");
        return connection;
    }

    private static Connection connect(int port) throws SQLException {
        return DriverManager.getConnection("jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=postgres");
    }

    private static void execute(int port, String sql) throws SQLException {
        try (Connection connection = connect(port)) {
            connection.createStatement().execute(sql);
        }
    }

    static class Shop implements DisposableBean {
        private final String faults;
        private final int port;
        private final Thread consumer = new Thread(this::consume);
        private volatile boolean closed;

        Shop(String faults, int port) {
            this.faults = faults;
            this.port = port;
        }

        @PostConstruct
        void start() {
            consumer.start();
        }

        @Scheduled(fixedDelay = 50)
        void export() throws SQLException {
            execute(port, faults.contains("job") ? "update stock set items = 2" : "select 1");
        }

        private void consume() {
            for (; !closed; Twin.work(ofMillis(50))) {
                if (faults.contains("death")) {
                    throw new IllegalArgumentException("unreadable message");
                }
                catchThrowable(
                        () -> execute(port, faults.contains("consumer") ? "update stock set items = 3" : "select 1"));
            }
        }

        @Override
        public void destroy() {
            closed = true;
        }
    }
}
