package dev.engineruntime.spring.internal.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import java.io.ByteArrayInputStream;
import java.net.http.HttpRequest;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.actuate.audit.AuditEvent;
import org.springframework.boot.actuate.audit.InMemoryAuditEventRepository;

class CommandsTest extends AppFixture {

    private static final String OPEN = "management.endpoint.engine.access=unrestricted";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "engine.enabled=true",
                "management.endpoints.access.default=unrestricted",
                "management.endpoint.engine.enabled=true",
                OPEN + " management.endpoints.access.max-permitted=read-only"
            })
    void onlyTheEndpointsOwnSettingOpensThem(String settings) {
        App app = app(Server.TOMCAT)
                .module("a", new Traced())
                .set(settings.split(" "))
                .start();
        assertThat(Stream.of("/engine/stop", "/actuator/engine/stop", "/engine/modules/a/stop")
                        .map(path -> app.post(path, "{}").status()))
                .isSubsetOf(404, 405);
        assertThat(app.get("/engine/diagnostics").at("/commandsEnabled")).isEqualTo("false");
        assertThat(trace).containsExactly("+a");
    }

    @OnEachServer
    void eachCommandAnswersWithTheNewStatusAndIsAudited(Server server) {
        InMemoryAuditEventRepository audit = new InMemoryAuditEventRepository();
        App app = app(server)
                .module("a b", new Traced())
                .bean("audit", audit)
                .set(OPEN)
                .start();
        assertThat(Stream.of("stop", "start", "restart", "quarantine", "reset")
                        .map(action -> app.post("/engine/modules/a%20b/" + action, "{}")
                                .at("/modules/0/state")))
                .containsExactly("STOPPED", "RUNNING", "RUNNING", "QUARANTINED", "RUNNING");
        assertThat(Stream.of("stop", "start", "restart")
                        .map(action -> app.post("/actuator/engine/" + action, "\ufeff{\"reason\": \"ticket é42\"}")
                                .at("/status")))
                .containsExactly("STOPPED", "STARTED", "STARTED");
        App.eventually(() -> assertThat(audit.find("anonymous", null, "ENGINE_COMMAND"))
                .hasSize(8)
                .last()
                .extracting(AuditEvent::getData)
                .satisfies(data ->
                        assertThat(data).containsEntry("reason", "ticket é42").containsEntry("command", "restart")));
    }

    @OnEachServer
    void aRestartThatFailsIs200AndTheBackoffIs409WithRetryAfter(Server server) {
        AtomicInteger starts = new AtomicInteger();
        App app = app(server)
                .bean("clock", clock)
                .set(OPEN, "engine.failure-policy.manual-restart-backoff=30s")
                .module("a", context -> assertThat(starts.incrementAndGet()).isOne())
                .start();
        App.Answer failed = app.post("/engine/restart", "{}");
        assertThat(failed.status()).isEqualTo(200);
        assertThat(failed.at("/lastFailure/kind")).isEqualTo("fatal");

        clock.advance(ofMillis(10_500));
        App.Answer refused = app.post("/engine/restart", "{}");
        assertThat(refused.status()).isEqualTo(409);
        assertThat(refused.at("/reason")).isEqualTo("backoff");
        assertThat(refused.at("/restartAvailableAt")).isEqualTo("2000-01-01T00:00:30Z");
        assertThat(refused.header("Retry-After")).isEqualTo("20");
        assertThat(app.post("/engine/modules/a/start", "{}"))
                .extracting(answer -> answer.at("/reason"), answer -> answer.header("Retry-After"))
                .containsExactly("not-running", null);
    }

    @OnEachServer
    void badRequestsGetTheirStatusAndChangeNothing(Server server) {
        App app = app(server).module("a", new Traced()).set(OPEN).start();
        int events = app.runtime().timeline().size();
        String large = "{\"reason\": \"x\"" + " ".repeat(4096) + "}";
        for (String base : List.of("/engine", "/actuator/engine")) {
            String stop = base + "/modules/a/stop";
            assertThat(Stream.of(
                                    "{",
                                    "[]",
                                    "null",
                                    "{} {}",
                                    "{\"reason\": 1}",
                                    "{\"reason\": {}}",
                                    "{\"raeson\": \"x\"}",
                                    "{\"id\": \"b\"}",
                                    "{\"reason\": \"" + "x".repeat(257) + "\"}")
                            .map(body -> app.post(stop, body).status()))
                    .containsOnly(400);
            assertThat(Stream.of("/modules/b/stop", "/modules/a/explode", "/quarantine", "/status", "/other/a/stop")
                            .map(path -> app.post(base + path, "{}").status()))
                    .containsOnly(404);
            assertThat(app.post(stop, large).status()).isEqualTo(413);
            assertThat(send(
                            app,
                            stop,
                            "application/json",
                            HttpRequest.BodyPublishers.ofInputStream(
                                    () -> new ByteArrayInputStream(large.getBytes(UTF_8)))))
                    .as("chunked")
                    .isEqualTo(413);
            for (String type : Arrays.asList(
                    null, "text/plain", "application/x-www-form-urlencoded", "text/plain; application/json")) {
                assertThat(send(app, stop, type, HttpRequest.BodyPublishers.noBody()))
                        .as(type)
                        .isEqualTo(415);
                assertThat(send(app, stop, type, HttpRequest.BodyPublishers.ofString("{}")))
                        .as(type)
                        .isEqualTo(415);
            }
        }
        for (String odd : List.of(
                "/actuator/%65ngine/stop",
                "/actuator/engine;x=1/stop",
                "/actuator;x/engine/stop",
                "/actuator//engine/stop",
                "/actuator/engine/stop/")) {
            assertThat(send(app, odd, null, HttpRequest.BodyPublishers.noBody()))
                    .as(odd)
                    .isBetween(400, 415);
        }
        assertThat(app.runtime().timeline()).hasSize(events);
        assertThat(app.post("/engine/modules/a/stop", "{\"reason\": \"" + "😀".repeat(256) + "\"}")
                        .status())
                .isEqualTo(200);
    }

    private static int send(App app, String path, String contentType, HttpRequest.BodyPublisher body) {
        HttpRequest.Builder request = app.request(app.port, path).POST(body);
        return app.send(contentType == null ? request : request.header("Content-Type", contentType))
                .join()
                .status();
    }
}
