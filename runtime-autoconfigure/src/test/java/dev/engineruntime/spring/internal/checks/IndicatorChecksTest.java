package dev.engineruntime.spring.internal.checks;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.engineruntime.ModuleHealth;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.ReactiveHealthIndicator;
import reactor.core.publisher.Mono;

class IndicatorChecksTest extends AppFixture {

    private volatile Callable<Health> answer = () -> Health.up().build();
    private final AtomicInteger calls = new AtomicInteger();

    @ParameterizedTest
    @ValueSource(strings = {"down", "throws", "hangs"})
    void aDependencyMovesReadinessAndNeverRestartsOrFailsAnything(String how) {
        App app = app(Server.TOMCAT)
                .bean("clock", clock)
                .bean("storeHealthIndicator", (HealthIndicator) this::health)
                .module("a", new Traced())
                .yaml("engine.modules: {a.check.indicator: store, watched.check.indicator: store}")
                .start();
        clock.advance(Duration.ZERO);
        assertThat(app.get("/health/ready").status()).isEqualTo(200);
        answer = () -> {
            if (how.equals("hangs")) {
                CompletableFuture<Void> deaf = App.inBackground(() -> catchThrowable(release::await));
                deaf.join();
            }
            return how.equals("down")
                    ? Health.down().build()
                    : Optional.<Health>empty().orElseThrow();
        };
        clock.advance(ofMinutes(10));
        int before = calls.get();
        assertThat(app.get("/health/ready").status()).isEqualTo(503);
        assertThat(app.get("/health/live").status()).isEqualTo(200);
        assertThat(calls).as("a probe calls no indicator").hasValue(before).hasValue(how.equals("hangs") ? 4 : 42);
        assertThat(trace).containsExactly("+a");

        answer = () -> Health.up().build();
        release.countDown();
        App.eventually(() -> {
            clock.advance(ofSeconds(30));
            assertThat(app.get("/health/ready").status()).isEqualTo(200);
        });
    }

    @Test
    void aReactiveIndicatorWorksToo() {
        App app = clocked("engine.modules.feed.check.indicator: feed")
                .bean("feedHealthIndicator", (ReactiveHealthIndicator)
                        () -> Mono.just(Health.outOfService().build()))
                .start();
        App.eventually(() -> assertThat(app.module("feed").health())
                .isEqualTo(ModuleHealth.unavailable("Indicator 'feed' is OUT_OF_SERVICE")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"db", "db/primary", "redis", "Rabbit"})
    void oneOfBootsOwnIndicatorsThatIsAbsentWarnsAndDegrades(String name) {
        App app = app(Server.TOMCAT)
                .yaml("engine.modules.store.check.indicator: " + name)
                .start();
        App.eventually(() -> assertThat(app.get("/engine/modules/store").at("/health/status"))
                .isEqualTo("DEGRADED"));
        assertThat(app.get("/engine/diagnostics").at("/warnings/0"))
                .contains("engine.modules.store.check.indicator", "'" + name + "'");
        assertThat(app.get("/health/ready").status()).isEqualTo(200);
    }

    @ParameterizedTest
    @ValueSource(strings = {"database", "dbb", "ping/part", "engine"})
    void anyOtherNameStopsStartup(String name) {
        assertThat(clocked("engine.modules.store.check.indicator: " + name).startupError())
                .contains("There is no health indicator '" + name + "'");
    }

    private Health health() {
        calls.incrementAndGet();
        try {
            return answer.call();
        } catch (Exception thrown) {
            throw new IllegalStateException(thrown);
        }
    }
}
