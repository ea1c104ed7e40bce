package dev.engineruntime.spring.internal.health;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.ModuleState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.LivenessState;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.health.contributor.CompositeHealthContributor;
import org.springframework.boot.health.contributor.HealthContributor;
import org.springframework.boot.health.contributor.HealthContributors;

class ProbesTest extends AppFixture {

    @OnEachServer
    void theShortPathsAnswerAsTheGroupsThroughWarmUpAndACrash(Server server) {
        App app = app(server)
                .bean("clock", clock)
                .module("a", new Traced())
                .yaml("engine: {failure-policy.startup-readiness-delay: 10s, defaults.backoff.jitter: none}")
                .start();
        assertProbes(app, 200, 503);
        assertThat(app.get("/health/ready")
                        .json()
                        .at("/components/engineReadiness/details")
                        .toString())
                .isEqualTo(
                        "{\"runtimeStatus\":\"STARTED\",\"activeWindow\":\"startup-warmup\",\"activeWindowEndsAt\":\"2000-01-01T00:00:10Z\",\"restartCount\":0,\"reason\":\"The runtime is warming up\"}");
        clock.advance(ofSeconds(10));
        assertProbes(app, 200, 200);

        crash("a", new IOException("secret internals"));
        assertProbes(app, 200, 503);
        assertThat(app.get("/health/ready").body())
                .contains("restart-backoff", "Required module a is CRASH_LOOP_BACKOFF")
                .doesNotContain("secret internals", "diskSpace");
    }

    @OnEachStack
    void duringASlowFirstStartTheProcessIsLiveAndRequestsAreRefused(Server server) {
        App app = app(server).module("a", context -> release.await());
        CompletableFuture<Void> starting = App.inBackground(app::start);
        App.eventually(() -> assertThat(app.port).isPositive());
        app.awaitState("a", ModuleState.STARTING);
        assertProbes(app, 200, 503);
        assertThat(app.get("/orders").status()).isEqualTo(503);
        release.countDown();
        starting.join();
        assertThat(app.get("/orders").status()).isEqualTo(404);
    }

    @Test
    void theApplicationsOwnAvailabilityStillCounts() {
        App app = app(Server.TOMCAT).module("a", new Traced()).start();
        AvailabilityChangeEvent.publish(app.context, ReadinessState.REFUSING_TRAFFIC);
        assertProbes(app, 200, 503);
        AvailabilityChangeEvent.publish(app.context, LivenessState.BROKEN);
        assertProbes(app, 503, 503);
    }

    @ParameterizedTest
    @CsvSource({
        "management.endpoint.health.group.readiness.include=ping, 503, false",
        "management.endpoint.health.show-details=never, 503, false",
        "management.endpoint.health.show-details=when-authorized, 503, false",
        "management.endpoint.health.show-details=always, 503, true",
        "management.endpoint.health.group.readiness.additional-path=server:/up, 503, true",
        "management.endpoint.health.group.liveness.include=engine/a, 503, true",
        "engine.probes.enabled=false, 200, false"
    })
    void theEngineJoinsTheUsersGroupsAndTheirSettingsDecideTheDetails(String setting, int status, boolean details) {
        App app = app(Server.TOMCAT).module("a", new Traced()).set(setting).start();
        app.runtime().stopModule("a");
        App.Answer answer = app.get("/health/ready");
        assertThat(answer.status()).isEqualTo(status);
        assertThat(answer.body().contains("runtimeStatus")).isEqualTo(details);
    }

    @Test
    void eachModuleIsAHealthComponentWhoseTextIsEscapedAndAnOptionalOneTurnsNothingDown() {
        String id = "<b>x</b>";
        App app = app(Server.TOMCAT)
                .bean("clock", clock)
                .module(id, new Traced())
                .module("needed", new Traced())
                .yaml("engine.modules.bxb.required: false\nmanagement.endpoint.health.show-details: always")
                .start();
        crash(id, new IOException("<script>"));
        App.Answer health = app.get("/actuator/health");
        assertThat(health.at("/components/engine/status")).isEqualTo("UP");
        assertThat(health.at("/components/engine/components/%3Cb%3Ex%3C%2Fb%3E/details/state"))
                .isEqualTo("CRASH_LOOP_BACKOFF");
        assertThat(health.body()).doesNotContain("<", "script");
        crash("needed");
        assertThat(app.get("/actuator/health/engine/needed").status()).isEqualTo(503);
    }

    @Test
    void anIdInAProbesReasonIsEscaped() {
        App app = app(Server.TOMCAT).module("<i>", new Traced()).start();
        app.runtime().stopModule("<i>");
        assertThat(app.get("/health/ready").body()).contains("&lt;i&gt;").doesNotContain("<");
    }

    @OnEachStack
    void aProbeDoesNotGoThroughTheModules(Server server) {
        AtomicInteger listed = new AtomicInteger();
        App app = app(server).bean("counter", new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String name) {
                return name.equals("engineHealthContributor")
                        ? new Counting((CompositeHealthContributor) bean, listed)
                        : bean;
            }
        });
        IntStream.range(0, 200).forEach(i -> app.module("m" + i, context -> {}));
        app.start();
        listed.set(0);
        assertThat(app.get("/health/ready").status()).isEqualTo(200);
        assertThat(listed).hasValue(1);
        app.get("/actuator/health");
        assertThat(listed).hasValue(201);
    }

    private static void assertProbes(App app, int live, int ready) {
        Map.of("live", live, "ready", ready).forEach((name, status) -> {
            App.Answer brief = app.get("/health/" + name);
            App.Answer group = app.get("/actuator/health/" + (name.equals("live") ? "liveness" : "readiness"));
            assertThat(brief.status()).as(name).isEqualTo(status).isEqualTo(group.status());
            assertThat(brief.body()).isEqualTo(group.body());
        });
    }

    private record Counting(CompositeHealthContributor counted, AtomicInteger listed)
            implements CompositeHealthContributor {

        @Override
        public HealthContributor getContributor(String name) {
            return counted.getContributor(name);
        }

        @Override
        public Stream<HealthContributors.Entry> stream() {
            return counted.stream().peek(entry -> listed.incrementAndGet());
        }
    }
}
