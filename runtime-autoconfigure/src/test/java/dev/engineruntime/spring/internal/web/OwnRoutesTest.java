package dev.engineruntime.spring.internal.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** The ways in which an application can own a path or a name that the engine would take. */
@ExtendWith(OutputCaptureExtension.class)
class OwnRoutesTest extends AppFixture {

    private static final String ROOT = "management.endpoints.web.base-path=/";
    private static final String OPEN = "management.endpoint.engine.access=unrestricted";

    @OnEachServer
    void onlyTheEnginesRealNamesAreItsOwn(Server server) {
        App app = app(server).with(Repositories.class).module("a", new Traced()).start();
        assertThat(bodies(app, "/engine/bar", "/engine/stop", "/engine/modules", "/health/other"))
                .containsExactly("bar", "stop", "modules", "other");
        assertThat(app.post("/engine/status", "{}").body()).isEqualTo("posted status");
        assertThat(app.get("/engine/status").at("/status")).isEqualTo("STARTED");
        assertThat(app.get("/engine/modules/x").at("/reason")).isEqualTo("unknown-module");
        assertThat(app.post("/engine/stop", "{}").status()).isEqualTo(405);
        app.runtime().stop();
        assertThat(app.get("/engine/bar").status()).as("an application request").isEqualTo(503);
    }

    @OnEachStack
    void aStaticFileKeepsItsPath(Server server, @TempDir Path folder, CapturedOutput output) throws IOException {
        for (String file : new String[] {"engine/js/a.js", "engine/modules/b c.js", "engine/ui/c.css", "health/live"}) {
            Files.createDirectories(folder.resolve(file).getParent());
            Files.writeString(folder.resolve(file), "file");
        }
        App app = app(server)
                .set("spring.web.resources.static-locations=" + folder.toUri())
                .module("a", new Traced())
                .start();
        assertThat(bodies(app, "/engine/js/a.js", "/engine/modules/b%20c.js", "/engine/ui/c.css", "/health/live"))
                .containsOnly("file");
        assertThat(app.get("/engine/modules/a").at("/state")).isEqualTo("RUNNING");
        assertThat(app.get("/engine/ui").body()).contains("Engine Runtime");
        assertThat(output).containsPattern("WARN.*/health/live belongs to the application.*/actuator/health/liveness");
    }

    @OnEachStack
    void aProbeRunsNoPredicateAndOnlyDeclaredPatternsClaim(Server server, CapturedOutput output) {
        AtomicInteger asked = new AtomicInteger();
        App app = app(server)
                .bean(
                        "router",
                        server == Server.NETTY ? ReactiveRouters.counting(asked) : ServletRouters.counting(asked))
                .set("spring.mvc.apiversion.use.header=V", "spring.webflux.apiversion.use.header=V")
                .set("spring.mvc.apiversion.default=1.0", "spring.webflux.apiversion.default=1.0")
                .module("a", new Traced())
                .start();
        assertThat(Stream.of("/health/live", "/health/ready", "/engine/status")
                        .map(path -> app.get(path).at("/status")))
                .containsExactly("UP", "UP", "STARTED");
        assertThat(asked).hasValue(0);
        assertThat(bodies(app, "/engine/diagnostics", "/engine/ui", "/engine/admit/a"))
                .containsOnly("routed");
        assertThat(output)
                .containsOnlyOnce("win over the short paths /engine/diagnostics, /engine/ui, /engine/admit/{id}.")
                .containsOnlyOnce("The status page is at /actuator/engine/ui");
    }

    @Test
    void aServletKeepsItsPaths() {
        HttpServlet servlet = new HttpServlet() {
            @Override
            protected void doGet(HttpServletRequest request, HttpServletResponse response) throws IOException {
                response.getWriter().print("servlet");
            }
        };
        App app = app(Server.TOMCAT)
                .bean("servlet", new ServletRegistrationBean<>(servlet, "/engine/*", "/health/live"))
                .start();
        assertThat(bodies(app, "/engine/status", "/health/live")).containsOnly("servlet");
        assertThat(app.get("/health/ready").at("/status")).isEqualTo("UP");
        assertThat(app.get("/actuator/engine/diagnostics").at("/warnings/0")).contains("/actuator/health/liveness");
    }

    @OnEachStack
    void atTheRootTheUsersGroupAndIndicatorWin(Server server) {
        App app = app(server)
                .bean("liveHealthIndicator", (HealthIndicator)
                        () -> Health.down().build())
                .set(ROOT, "management.endpoint.health.group.ready.include=live")
                .set("management.endpoint.health.show-components=always")
                .start();
        assertThat(statuses(app, "/health/ready", "/health/live", "/health/readiness", "/health/liveness"))
                .containsExactly(503, 503, 200, 200);
    }

    @OnEachServer
    void atTheRootTheApplicationsRoutesWinAndTheRestStays(Server server, CapturedOutput output) {
        App app = app(server)
                .with(Engines.class)
                .set(ROOT, OPEN)
                .module("a", new Traced())
                .start();
        assertThat(bodies(app, "/engine/42", "/engine/status")).containsExactly("engine 42", "engine status");
        assertThat(app.post("/engine/stop", "anything").body()).isEqualTo("tuned stop");
        assertThat(app.post("/engine/modules/a/stop", "{}").at("/modules/0/state"))
                .isEqualTo("STOPPED");
        assertThat(app.post("/engine/modules/a/start", "[]").at("/reason")).isEqualTo("malformed-body");
        assertThat(app.get("/engine/admit/a").at("/admitted")).isEqualTo("false");
        assertThat(output).containsOnlyOnce("set management.endpoints.web.path-mapping.engine");
        app.runtime().stop();
        assertThat(statuses(app, "/engine/42", "/engine/modules/a")).containsExactly(503, 200);
    }

    @OnEachStack
    void atTheRootTheEndpointTakesOnlyItsRealNames(Server server) {
        App app = app(server).with(Repositories.class).set(ROOT).start();
        assertThat(bodies(app, "/engine/bar", "/engine/stop")).containsExactly("bar", "stop");
        assertThat(app.get("/engine/status").at("/status")).isEqualTo("STARTED");
        assertThat(app.get("/engine/diagnostics").json().get("warnings")).isEmpty();

        App open = app(server).with(Repositories.class).set(ROOT, OPEN).start();
        assertThat(open.post("/engine/bar", "anything").body()).isEqualTo("posted bar");
        assertThat(open.post("/engine/stop", "{}").at("/status")).isEqualTo("STOPPED");
    }

    @OnEachStack
    void atTheRootARuleForActuatorDoesNotReachTheApplicationsRoutes(Server server) {
        App app = app(server)
                .using("security")
                .with(Engines.class, SecurityTest.Users.class)
                .with(server == Server.NETTY ? SecurityTest.ReactiveRules.class : SecurityTest.ServletRules.class)
                .set(ROOT, "rules=endpoints")
                .module("a", new Traced())
                .start();
        assertThat(statuses(app, "/engine/42", "/engine/status", "/engine/modules/a", "/health"))
                .containsExactly(200, 200, 401, 401);
    }

    @OnEachStack
    void anEndpointThatTheUserExposedByNameWinsWithAWarning(Server server, CapturedOutput output) {
        App app = app(server)
                .with(Engines.class)
                .set(ROOT, "management.endpoints.web.exposure.include=health,engine")
                .start();
        assertThat(app.get("/engine/status").at("/status")).isEqualTo("STARTED");
        assertThat(output).containsPattern("WARN.*/engine/\\{id}.*management.endpoints.web.path-mapping.engine");
    }

    @OnEachStack
    void theApplicationsOwnEndpointAndIndicatorKeepTheirName(Server server, CapturedOutput output) {
        App app = app(server)
                .bean("engineEndpoint", new OwnEndpoint())
                .bean("engineHealthIndicator", (HealthIndicator)
                        () -> Health.down().build())
                .start();
        assertThat(statuses(app, "/actuator/engine", "/engine/status", "/actuator/health", "/health/ready"))
                .as("its endpoint is not exposed for it")
                .containsExactly(404, 404, 503, 200);
        assertThat(output).containsOnlyOnce("has an Actuator endpoint 'engine' of its own");
    }

    @Test
    void aBeanNameThatIsTakenGetsAdviceThatDoesNoHarm(CapturedOutput output) {
        assertThat(catchThrowable(app(Server.NONE).bean("engineRuntime", "a diesel")::start))
                .isNotNull();
        assertThat(output)
                .contains("a bean named 'engineRuntime', and so has Engine Runtime", "engine.enabled=false")
                .doesNotContain("allow-bean-definition-overriding");
    }

    private static Stream<String> bodies(App app, String... paths) {
        return Stream.of(paths).map(path -> app.get(path).body());
    }

    private static Stream<Integer> statuses(App app, String... paths) {
        return Stream.of(paths).map(path -> app.get(path).status());
    }

    @RestController
    static class Repositories {

        @GetMapping("/{owner}/{repo}")
        String get(@PathVariable String repo) {
            return repo;
        }

        @PostMapping("/{owner}/{repo}")
        String post(@PathVariable String repo) {
            return "posted " + repo;
        }
    }

    @RestController
    static class Engines {

        @GetMapping("/engine/{id}")
        String get(@PathVariable String id) {
            return "engine " + id;
        }

        @PostMapping("/engine/{id}")
        String post(@PathVariable String id) {
            return "tuned " + id;
        }
    }

    @Endpoint(id = "engine")
    static class OwnEndpoint {

        @ReadOperation
        String secret() {
            return "secret";
        }
    }
}
