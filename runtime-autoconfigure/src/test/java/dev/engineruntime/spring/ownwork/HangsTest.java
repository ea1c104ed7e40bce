package dev.engineruntime.spring.ownwork;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.fixture.Twin;
import dev.engineruntime.spring.internal.threads.OwnCode;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class HangsTest extends OwnWorkFixture {

    @Test
    void threadsThatHangAtOnePlaceAreOneFindingAndAnotherPlaceIsAnother() throws IOException {
        ExecutorService pool = closing(Executors.newCachedThreadPool());
        App app = impatient("").start();
        IntStream.range(0, 20).forEach(i -> pool.execute(peer::call));

        JsonNode slow =
                awaitWork(app, "threads", entry -> entry.at("/waits/0/threads").asInt() == 20);

        assertThat(text(slow, "state")).isEqualTo("SLOW");
        assertThat(text(slow, "waitingAt")).contains("SilentPeer.call(SilentPeer.java:");
        assertThat(text(slow, "waitingFor")).isEqualTo("socket");
        assertThat(slow.get("waits")).hasSize(1);
        pool.execute(nightly.hangOnce());
        awaitWork(
                app,
                "threads",
                entry -> entry.at("/waits/1/waitingAt").asString().contains("Steerable.waitHere"));
        eventually(() -> assertThat(stateChanges(app, "threads")).containsExactly("SLOW", "SLOW"));
        assertThat(app.runtime().timeline())
                .anyMatch(event ->
                        event.message().contains("add " + SilentPeer.class.getName() + ".call to engine.watch.ignore"));
        assertThat(app.runtime().status().live()).isTrue();
        peer.close();
        nightly.release();
        awaitWork(app, "threads", "OK");
    }

    @Test
    void aHangShowsOnlyInTheEntryThatOwnsItsThread() {
        feed.reader = new Thread(peer::call);
        ((Thread) feed.reader).start();
        App app = impatient("")
                .with(Scheduling.class)
                .bean("reports", new Reports(peer::call))
                .start();

        assertThat(text(awaitWork(app, "feed-reader", "SLOW"), "waitingFor")).isEqualTo("socket");
        assertThat(text(awaitWork(app, NIGHTLY, "SLOW"), "waitingFor")).isEqualTo("socket");
        awaitReadings(app, 10);
        assertThat(stateChanges(app, "threads")).isEmpty();
    }

    @Test
    void aMonitorsHolderIsNamedAndCollectionsDoNotCountAsProgress() {
        App app = impatient("engine.watch.work.threads.slow-after: 2500ms").start();
        ExecutorService pool = closing(Executors.newCachedThreadPool());
        Runnable holdAndRest = () -> {
            synchronized (feed) {
                catchThrowable(() -> Thread.sleep(999_999));
            }
        };
        pool.execute(holdAndRest);
        pool.execute(holdAndRest);

        JsonNode slow = awaitWork(app, "threads", entry -> {
            System.gc();
            return text(entry, "state").equals("SLOW");
        });

        assertThat(text(slow, "waitingFor")).isEqualTo("lock");
        assertThat(text(slow, "message")).contains("holds the lock, at " + HangsTest.class.getName());
    }

    @Test
    void aDownloadThatAllocatesNothingIsProgress() throws IOException {
        App app = impatient("engine.watch.work.threads.slow-after: 1500ms").start();
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Socket in = new Socket(server.getInetAddress(), server.getLocalPort());
                Socket out = server.accept()) {
            closing(Executors.newCachedThreadPool())
                    .submit(() -> in.getInputStream().transferTo(OutputStream.nullOutputStream()));

            for (int i = 0; i < 100; i++) {
                out.getOutputStream().write(i);
                Twin.work(ofMillis(25));
            }

            assertThat(stateChanges(app, "threads")).isEmpty();
            awaitWork(app, "threads", "SLOW");
        }
    }

    @Test
    void aLoopThatSpinsIsAHang() {
        App app = impatient("").start();

        closing(Executors.newCachedThreadPool()).execute(() -> {
            while (!Thread.currentThread().isInterrupted()) {
                Thread.onSpinWait();
            }
        });

        assertThat(text(awaitWork(app, "threads", "SLOW"), "waitingFor")).isEqualTo("computation");
    }

    @ParameterizedTest
    @ValueSource(strings = {"SilentPeer", "SilentPeer#call", "SilentPeer.call(SilentPeer.java:21)", "*"})
    void whatIsIgnoredIsNoHang(String name) {
        App app = watching(IMPATIENT)
                .set("engine.watch.ignore=org.awaitility, dev.engineruntime.spring.ownwork." + name)
                .start();
        closing(Executors.newCachedThreadPool()).execute(peer::call);

        awaitReadings(app, 12);

        assertThat(stateChanges(app, "threads")).isEmpty();
    }

    @Test
    void tooManyThreadsAreNamedWithoutTheirDigits() {
        IntStream.range(0, 300).forEach(i -> endingOn(release, null).setName("upload-" + i));

        App app = impatient("engine.watch.max-threads: 250").start();

        assertThat(text(awaitWork(app, "threads", "DEGRADED"), "message")).contains("The commonest name is 'upload-'");
    }

    @ParameterizedTest
    @CsvSource({
        "watch.max-threads=0, out of range", "watch.ignore=com acme, no name of a package",
                "watch.packages=com/acme, no name of a package",
        "watch.work.a.must-run=maybe, true or false", "last-resort.dead-after=0s, zero",
                "last-resort.hung-after=-1s, negative",
        "last-resort.action=reboot, liveness", "last-resort.after=1m, no such key"
    })
    void aBadValueStopsTheStart(String setting, String reason) {
        assertThat(app(Server.NONE).set("engine." + setting).startupError())
                .contains("engine." + setting.split("=")[0], reason);
    }

    @Test
    void ownCodeReachesThreeSegmentsUpAndWinsOverWellKnownLibraries() {
        OwnCode own = new OwnCode(
                List.of("org.apache.shop.app", "org.springframework.modulith.events"), List.of("com.partner"));

        assertThat(List.of("org.apache.shop.store.Stock", "com.partner.Client", "Main"))
                .allMatch(own::includes);
        assertThat(List.of(
                        "org.apache.shopping.Cart",
                        "org.apache.catalina.Server",
                        "org.springframework.modulith.events.Bus"))
                .noneMatch(own::includes);
    }
}
