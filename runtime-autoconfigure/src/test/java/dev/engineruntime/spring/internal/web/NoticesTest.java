package dev.engineruntime.spring.internal.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.ApplicationArguments;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpHeaders;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.web.server.WebFilter;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;
import reactor.core.publisher.Mono;

/** What the log and the diagnostics say about the engine's paths. */
@ExtendWith(OutputCaptureExtension.class)
class NoticesTest extends AppFixture {

    @OnEachStack
    void oneLineSaysWhereThePageIsAndNothingWarns(Server server, CapturedOutput output) {
        App app = app(server)
                .set("server.servlet.context-path=/shop", "spring.webflux.base-path=shop/")
                .start();
        List.of("/shop/engine/ui", "/shop/engine/status", "/shop/health/live")
                .forEach(path -> assertThat(app.get(path).status()).isEqualTo(200));
        assertThat(output).containsOnlyOnce("The status page is at").contains(" is at /shop/engine/ui. ");
        assertThat(app.get("/shop/engine/diagnostics").json().get("warnings")).isEmpty();
    }

    @OnEachStack
    void theLineFollowsTheManagementPort(Server server, CapturedOutput output) {
        App app = app(server)
                .set("management.server.port=0", "management.server.address=127.0.0.1")
                .set("management.server.base-path=/ops", "engine.web.base-path=")
                .start();
        assertThat(output)
                .containsOnlyOnce("The status page is at")
                .contains(" is at /ops/actuator/engine/ui on the management port");
        assertThat(app.getLater(app.managementPort, "/ops/actuator/engine/ui")
                        .join()
                        .status())
                .isEqualTo(200);
    }

    @OnEachStack
    void theLineSaysThatTheReportsAreOpenAndItsSettingClosesThem(Server server, CapturedOutput output) {
        App closed = app(server).set("management.endpoint.engine.access=none").start();
        assertThat(List.of("/engine/ui", "/engine/work", "/actuator/engine/work"))
                .allMatch(path -> closed.get(path).status() == 404);
        assertThat(closed.get("/health/ready").status()).isEqualTo(200);
        assertThat(output).doesNotContain("sign-in");

        assertThat(app(server).start().get("/engine/work").status()).isEqualTo(200);
        assertThat(output)
                .containsOnlyOnce("sign-in")
                .contains("The status page is at /engine/ui. Whoever reaches this port can read it and the reports with"
                        + " no sign-in. To close them, add Spring Security, move them to a private"
                        + " management.server.port, or turn them off with management.endpoint.engine.access=none.");
    }

    @Test
    void theLineSaysWhenMessagesAndCommandsAreOpenToo(CapturedOutput output) {
        app(Server.TOMCAT)
                .set("management.server.port=0", "management.server.address=127.0.0.1")
                .set("management.endpoint.engine.access=unrestricted")
                .start();
        assertThat(output)
                .contains("with no sign-in, messages included, and can send commands.", "keep the port private");
    }

    @OnEachStack
    void behindSpringSecurityNothingIsSaidToBeOpen(Server server, CapturedOutput output) {
        App app = app(server).using("security").with(SecurityTest.Users.class).start();
        String operator = "Basic " + HttpHeaders.encodeBasicAuth("operator", "secret", null);
        assertThat(app.get("/engine/work").status()).isNotEqualTo(200);
        assertThat(app.get("/engine/work", "Authorization", operator).status()).isEqualTo(200);
        assertThat(output)
                .containsOnlyOnce("unless your Spring Security rules ask for one")
                .doesNotContain("Whoever reaches", "has let a caller");
    }

    @OnEachStack
    void rulesThatLetEverybodyInAreReportedAtTheFirstSuchRead(Server server, CapturedOutput output) {
        App app = app(server)
                .using("security")
                .with(server == Server.NETTY ? OpenReactiveRules.class : OpenServletRules.class)
                .start();
        assertThat(output).doesNotContain("has let a caller");
        assertThat(List.of("/engine/work", "/engine/status"))
                .allMatch(path -> app.get(path).status() == 200);
        assertThat(output)
                .containsOnlyOnce("Spring Security has let a caller read the engine's reports with no sign-in");
    }

    @OnEachStack
    void probesThatAreNotServedGetAWarningWithTheSetting(Server server, CapturedOutput output) {
        App app = app(server)
                .set("management.endpoint.health.probes.enabled=false")
                .start();
        assertThat(app.get("/health/live").status()).isEqualTo(404);
        assertThat(app.get("/engine/diagnostics").at("/warnings/0")).contains("/health/live and /health/ready");
        assertThat(output).containsOnlyOnce("Set management.endpoint.health.probes.enabled=true");

        app(server).set("management.endpoints.web.exposure.include=engine").start();
        assertThat(output).containsPattern("WARN.*/health/live.*Add 'health' to");
    }

    @OnEachStack
    void aFilterThatAnswersInTheEnginesPlaceGetsOneWarning(Server server, CapturedOutput output) {
        Filter servlet = (request, response, chain) -> {
            if (((HttpServletRequest) request).getRequestURI().endsWith("/diagnostics")) {
                chain.doFilter(request, response);
            }
        };
        WebFilter reactive =
                (exchange, chain) -> exchange.getRequest().getPath().value().endsWith("/diagnostics")
                        ? chain.filter(exchange)
                        : Mono.empty();
        App app = app(server)
                .bean("page", server == Server.NETTY ? reactive : servlet)
                .start();
        List.of("/engine/status", "/engine/modules/x", "/health/ready", "/health/ready")
                .forEach(app::get);
        App.eventually(() -> assertThat(app.get("/engine/diagnostics").json().get("warnings"))
                .hasSize(2));
        assertThat(output)
                .containsOnlyOnce("Use /actuator/engine/status")
                .containsOnlyOnce("Use /actuator/health/readiness");
    }

    @Test
    void aRouterThatCannotBeReadStopsNeitherStartupNorProbes(CapturedOutput output) {
        App app = app(Server.TOMCAT).bean("router", new UnreadableRouter()).start();
        assertThat(output).contains("routes could not be read", "no such table");
        assertThat(app.get("/health/ready").at("/status")).isEqualTo("UP");
    }

    @OnEachStack
    void theEndpointHasAPlainLinkThatListsTheReports(Server server) {
        App app = app(server).start();
        assertThat(app.get("/actuator").at("/_links/engine/templated")).isEqualTo("false");
        assertThat(app.get("/actuator/engine").body())
                .isEqualTo(
                        "{\"reports\":[\"status\",\"failure-policy\",\"runtime-story\",\"diagnostics\",\"work\",\"ui\"]}");
    }

    static class OpenServletRules {

        @Bean
        SecurityFilterChain chain(HttpSecurity http) {
            return http.authorizeHttpRequests(requests -> requests.anyRequest().permitAll())
                    .build();
        }
    }

    static class OpenReactiveRules {

        @Bean
        SecurityWebFilterChain chain(ServerHttpSecurity http) {
            return http.authorizeExchange(exchanges -> exchanges.anyExchange().permitAll())
                    .build();
        }
    }

    static class UnreadableRouter implements RouterFunction<ServerResponse>, ApplicationRunner {

        private boolean broken;

        // Spring reads it too, but only before this.
        @Override
        public void run(ApplicationArguments arguments) {
            broken = true;
        }

        @Override
        public Optional<HandlerFunction<ServerResponse>> route(ServerRequest request) {
            return Optional.empty();
        }

        @Override
        public void accept(RouterFunctions.Visitor visitor) {
            if (broken) {
                throw new IllegalStateException("no such table");
            }
        }
    }
}
