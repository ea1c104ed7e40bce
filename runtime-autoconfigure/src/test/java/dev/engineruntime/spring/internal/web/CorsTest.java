package dev.engineruntime.spring.internal.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import java.net.http.HttpRequest;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.cors.reactive.CorsWebFilter;
import org.springframework.web.filter.CorsFilter;
import org.springframework.web.servlet.config.annotation.CorsRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** The application is open to the shop's site in each of the usual ways. That opens nothing of the engine. */
class CorsTest extends AppFixture {

    private static final String SHOP = "http://shop.example";
    private static final String OPERATIONS = "http://operations.example";
    private static final String ALLOW = "Access-Control-Allow-Origin";

    @ParameterizedTest
    @CsvSource({"TOMCAT, security", "TOMCAT, filter", "JETTY, filter", "NETTY, security", "NETTY, filter"})
    void actuatorsPolicyAloneDecidesOnBothSpellings(Server server, String how) {
        App closed = open(server, how).start();
        App opened = open(server, how)
                .set(
                        "management.endpoints.web.cors.allowed-origins=" + OPERATIONS,
                        "management.endpoints.web.cors.allowed-methods=GET,POST",
                        "management.endpoints.web.cors.allowed-headers=content-type")
                .start();
        assertThat(preflight(closed, "/orders", SHOP).header(ALLOW)).isEqualTo(SHOP);
        for (String root : List.of("/engine", "/actuator/engine")) {
            String restart = root + "/modules/a/restart";
            for (App app : List.of(closed, opened)) {
                assertThat(preflight(app, restart, SHOP).header(ALLOW))
                        .as(restart)
                        .isNull();
                assertThat(app.get(root + "/status", "Origin", SHOP).header(ALLOW))
                        .as(root)
                        .isNull();
            }
            trace.clear();
            assertThat(opened.post(restart, "{}", "Origin", SHOP).status()).isEqualTo(403);
            assertThat(closed.post(restart, "{}", "Origin", SHOP, "Sec-Fetch-Site", "cross-site")
                            .at("/reason"))
                    .as("where a proxy has answered the preflight")
                    .isEqualTo("cross-site");
            assertThat(trace).isEmpty();

            assertThat(preflight(opened, restart, OPERATIONS).header(ALLOW)).isEqualTo(OPERATIONS);
            App.Answer done = opened.post(restart, "{}", "Origin", OPERATIONS, "Sec-Fetch-Site", "cross-site");
            assertThat(done.response().headers().allValues(ALLOW)).containsExactly(OPERATIONS);
            assertThat(trace).containsExactly("-a", "+a");
        }
    }

    @OnEachStack
    void thePagesOwnCommandPassesAProxyThatChangesTheHost(Server server) {
        App app = app(server)
                .set("management.endpoint.engine.access=unrestricted")
                .start();
        assertThat(app.post("/engine/stop", "{}", "Origin", "https://public.example")
                        .at("/status"))
                .isEqualTo("STOPPED");
    }

    private App open(Server server, String how) {
        App app = app(server).module("a", new Traced()).set("management.endpoint.engine.access=unrestricted");
        if (how.equals("filter")) {
            return app.with(server == Server.NETTY ? FirstWebFilter.class : FirstFilter.class);
        }
        return app.using("security").with(server == Server.NETTY ? ReactiveChain.class : Mappings.class);
    }

    private static App.Answer preflight(App app, String path, String origin) {
        return app.send(app.request(app.port, path)
                        .headers("Origin", origin, "Access-Control-Request-Method", "POST")
                        .headers("Access-Control-Request-Headers", "content-type")
                        .method("OPTIONS", HttpRequest.BodyPublishers.noBody()))
                .join();
    }

    private static CorsConfiguration shop() {
        CorsConfiguration policy = new CorsConfiguration();
        policy.addAllowedOrigin(SHOP);
        return policy.applyPermitDefaultValues();
    }

    static class Mappings implements WebMvcConfigurer {

        @Override
        public void addCorsMappings(CorsRegistry registry) {
            registry.addMapping("/**").allowedOrigins(SHOP);
        }

        @Bean
        SecurityFilterChain chain(HttpSecurity http) {
            return http.cors(Customizer.withDefaults())
                    .csrf(csrf -> csrf.disable())
                    .build();
        }
    }

    static class ReactiveChain {

        @Bean
        SecurityWebFilterChain chain(ServerHttpSecurity http) {
            return http.cors(cors -> cors.configurationSource(exchange -> shop()))
                    .csrf(csrf -> csrf.disable())
                    .build();
        }
    }

    static class FirstFilter {

        @Bean
        FilterRegistrationBean<CorsFilter> cors() {
            FilterRegistrationBean<CorsFilter> first = new FilterRegistrationBean<>(new CorsFilter(request -> shop()));
            first.setOrder(Ordered.HIGHEST_PRECEDENCE);
            return first;
        }
    }

    static class FirstWebFilter {

        @Bean
        @Order(Ordered.HIGHEST_PRECEDENCE)
        CorsWebFilter cors() {
            return new CorsWebFilter(exchange -> shop());
        }
    }
}
