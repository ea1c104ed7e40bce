package dev.engineruntime.spring.internal.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.webmvc.actuate.endpoint.web.WebMvcEndpointHandlerMapping;
import org.springframework.context.annotation.Bean;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

@ExtendWith(OutputCaptureExtension.class)
class ReportsTest extends AppFixture {

    @OnEachStack
    void theReportsAreExactAndTheApplicationsJacksonSettingsChangeNothing(Server server) {
        App app = app(server)
                .bean("clock", clock)
                .module("a", new Traced())
                .module("b", context -> {
                    throw new IOException("refused by db://app:hunter2@host");
                })
                .yaml("""
                engine:
                  web.show-messages: true
                  failure-policy: {startup-failure-behavior: capture-only, manual-restart-backoff: 30s}
                  modules.b: {version: '1.2', depends-on: a}
                spring.jackson:
                  property-naming-strategy: SNAKE_CASE
                  serialization: {order-map-entries-by-keys: true, wrap-root-value: true}
                  json.write.write-numbers-as-strings: true
                """)
                .start();
        String failure = """
                {"phase":"start","kind":"failed","moduleId":"b","moduleVersion":"1.2","exceptionType":"java.io.IOException",\
                "message":"refused by db://******@host","occurredAt":"2000-01-01T00:00:00Z","canRestart":false,\
                "restartAvailableAt":"2000-01-01T00:00:30Z"}""";
        String status = """
                {"status":"FAILED","initializedAt":"2000-01-01T00:00:00Z","restartCount":0,"activeWindow":"restart-backoff",\
                "activeWindowEndsAt":"2000-01-01T00:00:30Z","lastFailure":%1$s,"modules":[\
                {"id":"a","state":"RUNNING","required":true,"restartCount":0,"consecutiveFailures":0},\
                {"id":"b","version":"1.2","state":"FAILED","required":true,"restartCount":0,"consecutiveFailures":0,"lastFailure":%1$s}]}""".formatted(failure);
        assertThat(app.get("/engine/status").body()).isEqualTo(status);
        assertThat(app.get("/engine/failure-policy").body()).isEqualTo("""
                {"startupFailureBehavior":"CAPTURE_ONLY","stopFailureBehavior":"BEST_EFFORT_CONTINUE","allowManualRestart":true,\
                "maxRestartAttempts":3,"startupReadinessDelay":"PT0S","shutdownLivenessGracePeriod":"PT0S","manualRestartBackoff":"PT30S"}""");

        JsonNode story = app.get("/engine/runtime-story").json();
        assertThat(story.propertyNames())
                .containsExactly("generatedAt", "status", "timeline", "droppedEvents", "previousRuns");
        assertThat(story.get("status").toString()).isEqualTo(status);
        assertThat(story.get("timeline").findValuesAsString("type"))
                .containsExactly(
                        "runtime_initialized",
                        "runtime_starting",
                        "module_started",
                        "module_failed",
                        "module_stopped",
                        "runtime_failed");

        App.Answer diagnostics = app.get("/engine/diagnostics");
        assertThat(Stream.of(
                                "/liveness/status",
                                "/readiness/status",
                                "/modules/1/dependencies/0",
                                "/modules/1/settings/stopTimeout",
                                "/criticalPath/modules/1",
                                "/worstCaseShutdown")
                        .map(diagnostics::at))
                .containsExactly("UP", "DOWN", "a", "PT10S", "b", "PT30S");
        assertTheOtherRoutes(app);
    }

    @Test
    void theAcceptHeaderIsCheckedOnlyOnTheEnginesOwnPaths() {
        App app = app(Server.TOMCAT).start();
        assertThat(app.get("/engine/status", "Accept", "text/csv").header("Content-Type"))
                .isEqualTo("application/json");
        assertThat(app.get("/engine/status", "Accept", "nonsense").status()).isEqualTo(406);
        assertThat(app.context
                        .getBean(WebMvcEndpointHandlerMapping.class)
                        .getHandlerMethods()
                        .keySet())
                .filteredOn(route -> route.getPatternValues().iterator().next().startsWith("/actuator/engine"))
                .hasSize(3)
                .allMatch(route -> route.getProducesCondition().isEmpty());
    }

    private static void assertTheOtherRoutes(App app) {
        for (String name :
                List.of("status", "failure-policy", "runtime-story", "diagnostics", "modules/b", "admit/a", "ui")) {
            assertThat(app.get("/actuator/engine/" + name).body())
                    .isEqualTo(app.get("/engine/" + name).body());
        }
        assertThat(Stream.of("/engine/ui", "/actuator/engine/ui")
                        .map(path -> app.get(path).header("Content-Security-Policy")))
                .allMatch(policy -> policy.startsWith("default-src 'none'"));
        assertThat(app.get("/engine/modules/A-").at("/message")).endsWith("Its id is spelled 'a'.");
        assertThat(app.get("/engine/admit/a").body()).isEqualTo("{\"admitted\":true}");
        assertThat(app.get("/engine/admit/b").body()).isEqualTo("{\"admitted\":false,\"reason\":\"engine_unhealthy\"}");
        assertThat(Stream.of("admit/x", "modules/x", "nothing")
                        .map(path -> app.get("/engine/" + path).status()))
                .containsOnly(404);
        assertThat(app.get("/orders").status())
                .as("served again after a failed attempt")
                .isEqualTo(404);
    }

    @ParameterizedTest
    @CsvSource({
        "engine.enabled=true, engine.probes.enabled=true, false",
        "management.endpoints.web.exposure.include=*, engine.probes.enabled=true, true",
        "management.endpoints.web.exposure.include=engine, engine.web.show-messages=false, false",
        "management.server.port=0, management.server.address=127.0.0.1, true"
    })
    void messagesShowOnlyWhereTheUserHasOpenedUp(String one, String other, boolean shown) {
        App app = app(Server.TOMCAT)
                .bean("clock", clock)
                .module("a", new Traced())
                .set(one, other, "management.endpoint.engine.access=unrestricted")
                .start();
        app.port = app.managementPort;
        crash("a", new IOException("internal detail"));
        app.post("/engine/modules/a/stop", "{\"reason\": \"private note\"}");
        String story = app.get("/engine/runtime-story").body();
        assertThat(story.contains("internal detail")).isEqualTo(shown);
        assertThat(story.contains("private note")).isEqualTo(shown);
        assertThat(story.contains("engine.web.show-messages")).isEqualTo(!shown);
    }

    @OnEachStack
    void anIncludeThatLeavesItOutGives404AndOneHint(Server server, CapturedOutput output) {
        App app = app(server)
                .set("management.endpoints.web.exposure.include=health")
                .start();
        assertThat(Stream.of("/engine/status", "/actuator/engine/status", "/health/ready")
                        .map(path -> app.get(path).status()))
                .containsExactly(404, 404, 200);
        assertThat(output).containsOnlyOnce("add 'engine' to management.endpoints.web.exposure.include");
    }

    @OnEachStack
    void withNoAccessNothingOfItAnswers(Server server) {
        App app = app(server).set("management.endpoint.engine.access=none").start();
        assertThat(Stream.of("/engine/status", "/actuator/engine/status", "/engine/ui")
                        .map(path -> app.get(path).status()))
                .containsOnly(404);
    }

    @OnEachServer
    void shortPathsMoveUnderAContextPathAndAMovedActuator(Server server) {
        App app = app(server)
                .module("a", new Traced())
                .set(
                        "server.servlet.context-path=/shop",
                        "spring.webflux.base-path=/shop",
                        "management.endpoints.web.base-path=/manage",
                        "engine.web.base-path=ops/",
                        "engine.web.probe-base-path=")
                .start();
        app.runtime().stop();
        assertThat(Stream.of(
                                "/ops/status",
                                "/manage/engine/status",
                                "/manage/health/liveness",
                                "/engine/status",
                                "/health/live")
                        .map(path -> app.get("/shop" + path).status()))
                .containsExactly(200, 200, 200, 503, 503);
    }

    @Test
    void shortPathsFollowTheDispatcherServletAndWorkWithActuatorAtTheRoot() {
        App app = app(Server.TOMCAT)
                .module("a", new Traced())
                .set("spring.mvc.servlet.path=/api", "management.endpoints.web.base-path=/")
                .start();
        app.runtime().stop();
        assertThat(Stream.of("/api/engine/status", "/api/health/live", "/api/health/liveness", "/api/orders")
                        .map(path -> app.get(path).status()))
                .containsExactly(200, 200, 200, 503);
    }

    @OnEachServer
    void withAManagementPortEverythingIsOnThatPortOnlyAndLivezAgrees(Server server) {
        App app = app(server)
                .module("a", new Traced())
                .set(
                        "management.server.port=0",
                        "management.server.address=127.0.0.1",
                        "management.endpoint.health.probes.add-additional-paths=true")
                .start();
        assertThat(Stream.of("/engine/status", "/health/live", "/readyz")
                        .map(path -> app.get(path).status()))
                .containsExactly(404, 404, 200);
        app.runtime().stop();
        assertThat(Stream.of("/livez", "/readyz").map(path -> app.get(path).at("/status")))
                .containsExactly("UP", "DOWN");
        assertThat(Stream.of("/engine/status", "/health/live", "/health/ready")
                        .map(path ->
                                app.getLater(app.managementPort, path).join().at("/status")))
                .containsExactly("STOPPED", "UP", "DOWN");
    }

    @OnEachStack
    void theApplicationsOwnMappingWinsButItsCatchAllDoesNot(Server server) {
        App app = app(server)
                .with(OwnMappings.class, server == Server.NETTY ? ReactiveRouter.class : ServletRouter.class)
                .module("a", new Traced())
                .start();
        assertThat(Stream.of("/engine/status", "/health/live", "/engine/diagnostics", "/elsewhere")
                        .map(path -> app.get(path).body()))
                .containsExactly("own", "own", "routed", "all");
        assertThat(app.get("/health/ready").at("/status")).isEqualTo("UP");
        assertThat(app.get("/engine/failure-policy").at("/maxRestartAttempts")).isEqualTo("3");
        app.runtime().stop();
        assertThat(Stream.of("/engine/status", "/engine/diagnostics")
                        .map(path -> app.get(path).status()))
                .as("they are application requests")
                .containsOnly(503);
    }

    @Test
    void aBasePathThatIsNoPathStopsStartup() {
        assertThat(app(Server.TOMCAT).yaml("engine.web.base-path: /engine/**").startupError())
                .contains("engine.web.base-path", "application.yml", "like /engine");
    }

    @RestController
    static class OwnMappings {

        @GetMapping({"/engine/status", "/health/live"})
        String own() {
            return "own";
        }

        @GetMapping({"/*", "/*/ready", "/*/failure-policy"})
        String all() {
            return "all";
        }
    }

    static class ServletRouter {

        @Bean
        org.springframework.web.servlet.function.RouterFunction<?> router() {
            return org.springframework.web.servlet.function.RouterFunctions.route()
                    .path(
                            "/engine",
                            nested -> nested.GET(
                                    "/diagnostics",
                                    request -> org.springframework.web.servlet.function.ServerResponse.ok()
                                            .body("routed")))
                    .build();
        }
    }

    static class ReactiveRouter {

        @Bean
        org.springframework.web.reactive.function.server.RouterFunction<?> router() {
            return org.springframework.web.reactive.function.server.RouterFunctions.route()
                    .path(
                            "/engine",
                            nested -> nested.GET(
                                    "/diagnostics",
                                    request -> org.springframework.web.reactive.function.server.ServerResponse.ok()
                                            .bodyValue("routed")))
                    .build();
        }
    }
}
