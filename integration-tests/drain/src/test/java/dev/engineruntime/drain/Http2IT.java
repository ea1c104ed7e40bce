package dev.engineruntime.drain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.testing.ManualClock;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.coyote.http2.Http2Protocol;
import org.eclipse.jetty.http2.frames.SettingsFrame;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.tomcat.TomcatConnectorCustomizer;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

class Http2IT extends DrainFixture {

    private final ManualClock clock = new ManualClock();

    Http2IT() {
        sources.add(Routes.class);
        beans.put("clock", clock);
    }

    @OnEveryServer
    void clientsAreToldToGoAwayAtOnceAndAreServedUntilTheDelayEnds(Stack stack) throws Exception {
        start(stack, "server.http2.enabled=true", "engine.drain.delay=5s");
        Http2Connection idle = new Http2Connection(port);
        assertThat(soon(idle.get("/quick"))).isEqualTo(200);
        Http2Connection busy = new Http2Connection(port);
        CompletableFuture<Integer> underWay = busy.get("/slow");
        work.awaitBegun(1);
        assertThat(idle.goAway).isNotDone();

        CompletableFuture<Void> stopped = beginStop();

        assertThat(soon(idle.goAway).isGraceful()).isTrue();
        assertThat(soon(busy.goAway).isGraceful()).isTrue();
        Http2Connection later = new Http2Connection(port);
        assertThat(soon(later.get("/quick"))).isEqualTo(200);
        assertThat(soon(later.goAway).isGraceful()).isTrue();

        awaitInFlight(1);
        clock.advance(ofSeconds(5));
        assertThat(soon(new Http2Connection(port).get("/quick"))).isEqualTo(503);
        assertThat(soon(new Http2Connection(port).get("/health/live"))).isEqualTo(200);
        awaitDraining("requests", 1);
        work.release.complete(null);
        assertThat(soon(underWay)).isEqualTo(200);
        eventually(() -> {
            clock.advance(ofMillis(10));
            assertThat(stopped).isCompleted();
        });

        runtime.start();
        Http2Connection afterStart = new Http2Connection(port);
        assertThat(List.of(soon(afterStart.get("/quick")), soon(afterStart.get("/quick"))))
                .containsOnly(200);
        assertThat(afterStart.goAway).isNotDone();
        context.pause();
    }

    @OnMainServers
    void aClientThatUpgradesDuringTheDelayOfACloseIsServed(Stack stack) throws Exception {
        start(stack, "server.http2.enabled=true", "engine.drain.delay=1h");
        Http2Connection open = new Http2Connection(port);
        soon(open.get("/quick"));
        CompletableFuture<Void> closed = beginClose();
        soon(open.goAway);

        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.setSoTimeout(60_000);
            assertThat(framesAfterUpgrade(socket)).startsWith("SETTINGS").contains("GOAWAY", "HEADERS");
        }
        clock.advance(Duration.ofHours(1));
        eventually(() -> {
            clock.advance(ofMillis(10));
            assertThat(closed).isCompleted();
        });
    }

    // Node's client answers a GOAWAY with its own, at which Tomcat drops the requests that are still open.
    @ParameterizedTest
    @EnumSource(names = {"TOMCAT", "WEBFLUX_ON_TOMCAT"})
    void nodesClientIsAnsweredOnConnectionsThatItOpensDuringTheDelay(Stack stack) throws Exception {
        start(stack, "server.http2.enabled=true", "engine.drain.delay=1h");
        Http2Connection open = new Http2Connection(port);
        soon(open.get("/quick"));
        CompletableFuture<Void> closed = beginClose();
        soon(open.goAway);

        Process node = new ProcessBuilder(
                        "node", "src/test/resources/first-requests.js", "" + port, "/quick", "/later", "/blocking")
                .redirectErrorStream(true)
                .start();
        List<String> answers = node.inputReader().lines().toList();
        eventually(() -> {
            clock.advance(Duration.ofHours(1));
            assertThat(closed).isCompleted();
        });
        assertThat(answers).hasSize(30).allMatch(answer -> answer.matches("/(\\w+): 200 \\1, told to go away"));
    }

    @Test
    void theApplicationsOwnHttp2SettingsStay() throws Exception {
        TomcatConnectorCustomizer own = connector -> {
            Http2Protocol protocol = new Http2Protocol();
            protocol.setMaxConcurrentStreams(7);
            connector.addUpgradeProtocol(protocol);
        };
        beans.put("own", own);
        start(Stack.TOMCAT);
        Http2Connection connection = new Http2Connection(port);
        soon(connection.get("/quick"));

        runtime.stop();

        assertThat(soon(connection.settings)).containsEntry(SettingsFrame.MAX_CONCURRENT_STREAMS, 7);
        assertThat(soon(connection.goAway).isGraceful()).isTrue();
    }

    /** The types of the frames that follow an upgrade from HTTP/1.1, up to the answer and the GOAWAY. */
    private static List<String> framesAfterUpgrade(Socket socket) throws IOException {
        OutputStream out = socket.getOutputStream();
        out.write(("GET /quick HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade, HTTP2-Settings\r\n"
                        + "Upgrade: h2c\r\nHTTP2-Settings: AAMAAABk\r\n\r\n")
                .getBytes(UTF_8));
        DataInputStream in = new DataInputStream(socket.getInputStream());
        StringBuilder head = new StringBuilder();
        while (!head.toString().endsWith("\r\n\r\n")) {
            head.append((char) in.readByte());
        }
        assertThat(head).startsWith("HTTP/1.1 101");
        out.write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\4\0\0\0\0\0".getBytes(UTF_8));
        Map<Integer, String> names = Map.of(1, "HEADERS", 4, "SETTINGS", 7, "GOAWAY");
        List<String> frames = new ArrayList<>();
        while (!frames.containsAll(names.values())) {
            int lengthAndType = in.readInt();
            in.skipNBytes(5 + (lengthAndType >>> 8));
            frames.add(names.getOrDefault(lengthAndType & 0xff, "other"));
        }
        return frames;
    }

    @RestController
    record Routes(Work work) {

        @GetMapping("/quick")
        String quick() {
            return "quick";
        }

        @GetMapping("/blocking")
        String blocking() throws InterruptedException {
            Thread.sleep(30);
            return "blocking";
        }

        @GetMapping("/later")
        CompletableFuture<String> later() {
            return new CompletableFuture<String>().completeOnTimeout("later", 30, TimeUnit.MILLISECONDS);
        }

        @GetMapping("/slow")
        CompletableFuture<String> slow() {
            return CompletableFuture.supplyAsync(() -> work.slow("request"), task -> new Thread(task).start());
        }
    }
}
