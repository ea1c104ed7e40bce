package dev.engineruntime.spring.ownwork;

import static dev.engineruntime.spring.fixture.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.JobsFixture;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.internal.watch.Watch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import tools.jackson.databind.JsonNode;

/** For tests whose beans count as the application's own code, which those in the engine's internal packages do not. */
abstract class OwnWorkFixture extends JobsFixture {

    final SilentPeer peer = new SilentPeer();
    final Holder feed = new Holder();
    private final List<ExecutorService> pools = new ArrayList<>();

    /** The test's own thread waits in own code too, so that wait is ignored. */
    App impatient(Server server, String yaml) {
        return watching(server, IMPATIENT + yaml)
                .set("engine.watch.ignore=org.awaitility")
                .bean("feed", feed);
    }

    App impatient(String yaml) {
        return impatient(Server.NONE, yaml);
    }

    <T extends ExecutorService> T closing(T pool) {
        pools.add(pool);
        return pool;
    }

    /** Starts a thread that throws, or else returns, once the latch is open. */
    static Thread endingOn(CountDownLatch latch, RuntimeException toThrow) {
        Thread thread = new Thread(() -> endOn(latch, toThrow));
        thread.start();
        return thread;
    }

    static void endOn(CountDownLatch latch, RuntimeException toThrow) {
        catchThrowable(latch::await);
        if (toThrow != null) {
            throw toThrow;
        }
    }

    static void awaitReady(App app) {
        eventually(
                () -> assertThat(app.context.getBean(Watch.class).isSettled()).isTrue());
        awaitReadings(app, 1);
    }

    static String text(JsonNode entry, String field) {
        return entry.path(field).asString();
    }

    // It would take the place of the default handler, and fail the test for the deaths that the test is about.
    @BeforeEach
    void keepAwaitilityFromUncaughtExceptions() {
        Awaitility.doNotCatchUncaughtExceptionsByDefault();
    }

    @AfterEach
    void endWork() throws IOException {
        Awaitility.catchUncaughtExceptionsByDefault();
        peer.close();
        pools.forEach(ExecutorService::shutdownNow);
    }

    static class Holder {
        volatile Object reader;
        volatile Object other;
    }
}
