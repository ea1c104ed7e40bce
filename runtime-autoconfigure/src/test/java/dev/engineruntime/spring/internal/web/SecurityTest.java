package dev.engineruntime.spring.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import jakarta.servlet.DispatcherType;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.security.autoconfigure.actuate.web.servlet.EndpointRequest;
import org.springframework.context.annotation.Bean;
import org.springframework.core.annotation.Order;
import org.springframework.security.authentication.BadCredentialsException;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.core.userdetails.MapReactiveUserDetailsService;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.crypto.password.NoOpPasswordEncoder;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;

public class SecurityTest extends AppFixture {

    public static final String[] OPERATOR = basic("operator");
    private static final String[] CUSTOMER = basic("customer");
    private static final List<String> ODD_SPELLINGS = List.of(
            "/engine/status/",
            "/engine/%73tatus",
            "/%65ngine/status",
            "/engine;a=b/status",
            "/engine/status;a=b",
            "/engine//status",
            "/engine/./status",
            "/health/live/../../engine/status",
            "/health/live/%2e%2e/%2e%2e/engine/status",
            "/health/live;/../../engine/status",
            "/engine/modules/%2e%2e/status",
            "/ENGINE/status");

    @OnEachStack
    void bootsDefaultChainOpensTheProbesAndNothingElse(Server server) {
        App app = secured(server, null).start();
        assertThat(statuses(
                        app,
                        "/health/live",
                        "/health/ready",
                        "/engine/status",
                        "/engine/ui",
                        "/actuator/engine/status"))
                .containsExactly(200, 200, 401, 401, 401);
        crash("a", new IOException("internal detail"));
        assertThat(app.get("/engine/status", OPERATOR).body())
                .as("an authenticated caller sees messages")
                .contains("internal detail");
        assertOddSpellingsGetNoFurther(app);
    }

    @OnEachServer
    void whoeverIsRefusedTheEndpointIsRefusedTheShortPath(Server server) {
        App app = secured(server, "endpoints").start();
        assertThat(statuses(app, "/engine/status", "/health/live", "/orders")).containsExactly(401, 401, 404);
        assertThat(app.get("/engine/status", CUSTOMER).status()).isEqualTo(403);
        assertThat(app.get("/engine/status", OPERATOR).status()).isEqualTo(200);
        assertThat(app.get("/health/live", OPERATOR).status()).isEqualTo(200);
        assertOddSpellingsGetNoFurther(app);
    }

    @OnEachServer
    void aRuleOnTheShortPathHoldsThere(Server server) {
        App app = secured(server, "short").start();
        crash("a", new IOException("internal detail"));
        assertThat(statuses(app, "/engine/status", "/actuator/engine/status")).containsExactly(401, 200);
        assertThat(app.get("/actuator/engine/status").body())
                .as("anonymous is not authenticated")
                .doesNotContain("internal detail");
        assertThat(app.get("/engine/status", CUSTOMER).status()).isEqualTo(403);
        assertThat(app.get("/engine/status", OPERATOR).status()).isEqualTo(200);
        assertOddSpellingsGetNoFurther(app);
    }

    @OnEachStack
    void theProbesAreAuthorisedSolelyAsTheirActuatorEquivalents(Server server) {
        App app = secured(server, "health").start();
        assertThat(statuses(app, "/health/live", "/health/ready", "/health/other", "/engine/status"))
                .containsExactly(200, 200, 401, 401);
    }

    @OnEachStack
    void theRulesHoldOnAManagementPort(Server server) {
        App app = secured(server, "endpoints")
                .set("management.server.port=0", "management.server.address=127.0.0.1")
                .start();
        assertThat(app.get("/engine/status", OPERATOR).status()).isEqualTo(404);
        app.port = app.managementPort;
        assertThat(app.get("/engine/status").status()).isEqualTo(401);
        assertThat(app.get("/engine/status", CUSTOMER).status()).isEqualTo(403);
        assertThat(app.get("/engine/status", OPERATOR).status()).isEqualTo(200);
    }

    @OnEachStack
    void aCommandNeedsTheCsrfTokenThatThePageGetsAndRecordsItsPrincipal(Server server) {
        App app = secured(server, null)
                .set("management.endpoint.engine.access=unrestricted")
                .start();
        assertThat(app.post("/engine/modules/a/stop", "{}", OPERATOR).status()).isIn(401, 403);
        App.Answer page = app.get("/engine/ui", OPERATOR);
        String session = page.header("Set-Cookie").split(";")[0];
        App.Answer done = app.post(
                "/engine/modules/a/stop",
                "{\"reason\": \"why\"}",
                OPERATOR[0],
                OPERATOR[1],
                "Cookie",
                session,
                page.header("X-Engine-Csrf-Header"),
                page.header("X-Engine-Csrf-Token"));
        assertThat(done.at("/modules/0/state")).isEqualTo("STOPPED");
        assertThat(app.get("/engine/runtime-story", OPERATOR).json().findValuesAsString("principal"))
                .containsExactly("operator");
    }

    @Test
    void aUserOfTheApplicationsChainIsNobodyInActuatorsChain() {
        App app = app(Server.TOMCAT)
                .using("security")
                .with(Users.class, TwoRealms.class)
                .start();
        assertThat(app.get("/orders", OPERATOR).status()).isEqualTo(404);
        assertThat(app.get("/actuator/engine/status", OPERATOR).status()).isEqualTo(401);
        assertThat(app.get("/engine/status", OPERATOR).status()).isEqualTo(401);
    }

    private App secured(Server server, String rules) {
        App app = app(server)
                .using("security")
                .bean("clock", clock)
                .module("a", new Traced())
                .with(Users.class);
        return rules == null
                ? app
                : app.set("rules=" + rules).with(server == Server.NETTY ? ReactiveRules.class : ServletRules.class);
    }

    private static void assertOddSpellingsGetNoFurther(App app) {
        assertThat(ODD_SPELLINGS)
                .allSatisfy(path -> assertThat(app.get(path).status()).as(path).isBetween(400, 404));
    }

    private static Stream<Integer> statuses(App app, String... paths) {
        return Stream.of(paths).map(path -> app.get(path).status());
    }

    private static String[] basic(String user) {
        return new String[] {
            "Authorization", "Basic " + Base64.getEncoder().encodeToString((user + ":secret").getBytes(UTF_8))
        };
    }

    public static class Users {

        private final List<UserDetails> users = List.of(
                User.withUsername("operator").password("secret").roles("OPS").build(),
                User.withUsername("customer").password("secret").roles("USER").build());

        @Bean
        InMemoryUserDetailsManager servletUsers() {
            return new InMemoryUserDetailsManager(users);
        }

        @Bean
        MapReactiveUserDetailsService reactiveUsers() {
            return new MapReactiveUserDetailsService(users);
        }

        @Bean
        @SuppressWarnings("deprecation")
        PasswordEncoder passwords() {
            return NoOpPasswordEncoder.getInstance();
        }
    }

    static class ServletRules {

        @Bean
        SecurityFilterChain chain(HttpSecurity http, @Value("${rules}") String rules) {
            return http.httpBasic(Customizer.withDefaults())
                    .authorizeHttpRequests(requests -> {
                        requests.dispatcherTypeMatchers(DispatcherType.FORWARD, DispatcherType.ERROR)
                                .permitAll();
                        switch (rules) {
                            case "endpoints" ->
                                requests.requestMatchers(EndpointRequest.toAnyEndpoint())
                                        .hasRole("OPS")
                                        .anyRequest()
                                        .permitAll();
                            case "short" ->
                                requests.requestMatchers("/engine/**")
                                        .hasRole("OPS")
                                        .anyRequest()
                                        .permitAll();
                            default ->
                                requests.requestMatchers(EndpointRequest.to("health"))
                                        .permitAll()
                                        .anyRequest()
                                        .authenticated();
                        }
                    })
                    .build();
        }
    }

    static class ReactiveRules {

        @Bean
        SecurityWebFilterChain chain(ServerHttpSecurity http, @Value("${rules}") String rules) {
            return http.httpBasic(Customizer.withDefaults())
                    .anonymous(Customizer.withDefaults())
                    .authorizeExchange(exchanges -> {
                        switch (rules) {
                            case "endpoints" ->
                                exchanges
                                        .matchers(org.springframework.boot.security.autoconfigure.actuate.web.reactive
                                                .EndpointRequest.toAnyEndpoint())
                                        .hasRole("OPS")
                                        .anyExchange()
                                        .permitAll();
                            case "short" ->
                                exchanges
                                        .pathMatchers("/engine/**")
                                        .hasRole("OPS")
                                        .anyExchange()
                                        .permitAll();
                            default ->
                                exchanges
                                        .matchers(org.springframework.boot.security.autoconfigure.actuate.web.reactive
                                                .EndpointRequest.to("health"))
                                        .permitAll()
                                        .anyExchange()
                                        .hasRole("USER");
                        }
                    })
                    .build();
        }
    }

    static class TwoRealms {

        @Bean
        @Order(1)
        SecurityFilterChain actuator(HttpSecurity http) {
            return http.securityMatcher(EndpointRequest.toAnyEndpoint())
                    .httpBasic(Customizer.withDefaults())
                    .authenticationManager(attempt -> {
                        throw new BadCredentialsException("Not one of Actuator's users");
                    })
                    .authorizeHttpRequests(requests -> requests.anyRequest().authenticated())
                    .build();
        }

        @Bean
        SecurityFilterChain application(HttpSecurity http) {
            return http.httpBasic(Customizer.withDefaults())
                    .authorizeHttpRequests(requests -> requests.dispatcherTypeMatchers(DispatcherType.ERROR)
                            .permitAll()
                            .anyRequest()
                            .authenticated())
                    .build();
        }
    }
}
