package dev.engineruntime.spring.internal.checks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.ModuleState;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpChecksTest extends AppFixture {

    private final List<String> authorizations = new CopyOnWriteArrayList<>();
    private final ExecutorService handlers = Executors.newCachedThreadPool();
    private final CountDownLatch hungUpOn = new CountDownLatch(1);
    private volatile String switchable = "ok";
    private HttpServer server;

    @BeforeEach
    void startServer() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setExecutor(handlers);
        server.createContext("/", this::answer);
        server.start();
    }

    @AfterEach
    void stopServer() {
        server.stop(0);
        handlers.shutdownNow();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ok       | true  |
            up       | true  |
            down     | true  | answered with the status 'DOWN'
            nested   | true  | without a top-level status
            redirect | true  | answered 302, and redirects are not followed
            503      | true  | answered 503
            503      | false | answered 503
            text     | true  | not JSON
            text     | false |
            endless  | true  | over 64 KiB
            endless  | false |
            """)
    void eachAnswerHasItsVerdict(String path, boolean expectBody, String problem) {
        App app = watching(path, ", expect-body: " + expectBody);
        App.eventually(() -> assertThat(app.module("backend").health()).isNotNull());
        ModuleHealth health = app.module("backend").health();
        if (problem == null) {
            assertThat(health).isEqualTo(ModuleHealth.up());
        } else {
            assertThat(health.status()).isEqualTo(ModuleHealth.Status.UNAVAILABLE);
            assertThat(health.reason()).contains("/" + path, problem).doesNotContain("sesame");
        }
        assertThat(app.runtime().status().ready()).isEqualTo(problem == null);
        assertThat(authorizations).containsExactly("Bearer sesame");
    }

    @ParameterizedTest
    @ValueSource(strings = {"never", "trickle"})
    void theTimeoutCoversSilenceAndABodyThatTricklesAndStartupWaitsForNeither(String path) throws InterruptedException {
        App app = watching(path, ", timeout: 2s");
        App.eventually(() -> assertThat(authorizations).isNotEmpty());
        assertThat(app.runtime().status().state()).isEqualTo(RuntimeState.STARTED);
        assertThat(app.runtime().status().ready()).isFalse();
        clock.advance(ofSeconds(2));
        assertThat(app.module("backend").health()).isEqualTo(ModuleHealth.unavailable("The check timed out after 2s"));
        if (path.equals("trickle")) {
            assertThat(hungUpOn.await(60, TimeUnit.SECONDS))
                    .as("the connection is let go")
                    .isTrue();
        }
    }

    @Test
    void aFailingUrlRestartsAModuleThatHasABean() {
        App app = app(Server.NONE)
                .module("a", new Traced())
                .yaml("engine.modules.a: {backoff.initial: 10ms, check: {interval: 200ms, timeout: 190ms, url: '"
                        + url("switchable") + "'}}")
                .start();
        switchable = "down";
        App.eventually(() -> assertThat(app.module("a").lastFailure()).isNotNull());
        assertThat(app.module("a").lastFailure().kind()).isEqualTo(EngineFailure.Kind.UNHEALTHY);
        switchable = "ok";
        app.awaitState("a", ModuleState.RUNNING);
        assertThat(trace).startsWith("+a", "-a", "+a");
    }

    // An interrupt ends that thread for good, as an OutOfMemoryError does.
    @Test
    void checksGoOnAfterTheClientsSelectorThreadHasDied() throws InterruptedException {
        App app =
                clocked("engine.modules.backend.check: {interval: 10s, timeout: 5s, url: '" + url("switchable") + "'}");
        Set<Thread> others = selectors();
        app.start();
        App.eventually(() -> assertThat(app.module("backend").health()).isEqualTo(ModuleHealth.up()));
        for (String answer : List.of("down", "503")) {
            List<Thread> own = selectors().stream().filter(others::add).toList();
            assertThat(own).as("one client serves until it dies").hasSize(1);
            own.get(0).interrupt();
            own.get(0).join(60_000);
            assertThat(own.get(0).isAlive()).isFalse();
            switchable = answer;
            clock.advance(ofSeconds(10));
            App.eventually(() -> assertThat(app.module("backend").health().reason())
                    .containsIgnoringCase(answer.equals("down") ? "the status 'down'" : "answered 503"));
        }
        switchable = "ok";
        clock.advance(ofSeconds(10));
        App.eventually(() -> assertThat(app.module("backend").health()).isEqualTo(ModuleHealth.up()));
        assertThat(selectors().stream().filter(others::add)).hasSize(1);
    }

    @Test
    void hangingChecksHoldNoThreadAndNoSlot() throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 512, InetAddress.getLoopbackAddress())) {
            String entries = IntStream.range(0, 200)
                    .mapToObj(i -> "  m" + i + ".check.url: http://127.0.0.1:" + silent.getLocalPort())
                    .collect(Collectors.joining("\n"));
            App app = clocked("engine.checks.concurrency: 1\nengine.modules:\n" + entries)
                    .start();
            clock.advance(Duration.ZERO);
            assertThat(Thread.getAllStackTraces().keySet())
                    .filteredOn(thread -> thread.getName().startsWith("engine-"))
                    .hasSizeLessThan(20);
            clock.advance(ofSeconds(10));
            assertThat(app.runtime().status().modules())
                    .hasSize(200)
                    .allMatch(module -> module.health().reason().contains("timed out"));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            url: 'localhost:80/health'                        | localhost:80/health
            url: 'http://bad host/'                           | http://bad host/
            url: 'http://localhost:99999/'                    | localhost:99999
            url: 'http://app:sesame@localhost/'               | check.headers
            url: 'http://localhost/', headers.Host: sesame    | Header 'Host'
            indicator: pong                                   | The nearest is 'ping'
            """)
    void aBadCheckStopsStartupAndIsNamed(String check, String named) {
        assertThat(clocked("engine.modules.m.check: {" + check + "}").startupError())
                .contains("engine.modules.m.check.", "application.yml", named)
                .doesNotContain("sesame");
    }

    private static Set<Thread> selectors() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().endsWith("-SelectorManager"))
                .collect(Collectors.toCollection(HashSet::new));
    }

    private App watching(String path, String more) {
        return clocked("engine.modules.backend.check: {url: '" + url(path)
                        + "?key=sesame', headers.Authorization: Bearer sesame" + more + "}")
                .start();
    }

    private String url(String path) {
        return "http://127.0.0.1:" + server.getAddress().getPort() + "/" + path;
    }

    private void answer(HttpExchange exchange) {
        authorizations.add(String.valueOf(exchange.getRequestHeaders().getFirst("Authorization")));
        String path = exchange.getRequestURI().getPath().substring(1).replace("switchable", switchable);
        exchange.getResponseHeaders().set("Location", "/ok");
        try (exchange) {
            if (path.equals("never")) {
                release.await();
            }
            exchange.sendResponseHeaders(Map.of("redirect", 302, "503", 503).getOrDefault(path, 200), 0);
            OutputStream body = exchange.getResponseBody();
            Map<String, String> bodies = Map.of(
                    "up",
                    "{\"a\": [1], \"status\": \"Up\"}",
                    "down",
                    "{\"status\": \"DOWN\"}",
                    "nested",
                    "{\"db\": {\"status\": \"UP\"}}",
                    "text",
                    "ok");
            body.write(bodies.getOrDefault(path, "{\"status\": \"ok\"}").getBytes(UTF_8));
            while (path.equals("endless") || (path.equals("trickle") && !release.await(20, TimeUnit.MILLISECONDS))) {
                body.write(" ".repeat(path.equals("endless") ? 4096 : 1).getBytes(UTF_8));
                body.flush();
            }
        } catch (IOException | InterruptedException ended) {
            hungUpOn.countDown();
        }
    }
}
