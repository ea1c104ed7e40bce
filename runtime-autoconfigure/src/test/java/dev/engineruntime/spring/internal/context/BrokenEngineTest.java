package dev.engineruntime.spring.internal.context;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.fixture.TrappedClock;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.SmartLifecycle;

/** An engine that is broken or stalled, as an application shows it. */
class BrokenEngineTest extends AppFixture {

    @TempDir
    Path folder;

    private final TrappedClock trap = new TrappedClock();

    @OnEachStack
    void aBrokenEngineEndsBothProbesWritesItsReasonAndStillStopsItsModulesAfterTheDrain(Server server) {
        App app = trapped(server, "management.endpoint.engine.access: unrestricted")
                .start();
        trap.next.set(() -> {
            throw new ArithmeticException("password=hunter2");
        });

        App.eventually(() -> assertThat(app.get("/health/live").status()).isEqualTo(503));

        assertThat(List.of(
                        app.get("/health/live").body(), app.get("/health/ready").body()))
                .allSatisfy(body -> assertThat(body)
                        .contains("DOWN", "The engine is broken", "ArithmeticException")
                        .doesNotContain("hunter2"));
        assertThat(app.post("/engine/restart", "{}").at("/reason")).isEqualTo("engine-broken");
        App.eventually(() -> assertThat(terminationLog()).content().contains("The engine is broken"));
        app.close();
        assertThat(trace).containsExactly("+a", "+b", "-b", "-a");
    }

    @Test
    void aStallEndsLivenessAtItsTimeoutAndLeavesNoReasonBehindOnceItIsOver() {
        App app = trapped(Server.TOMCAT, "engine.probes.stall-timeout: 300ms").start();
        CompletableFuture<Void> moves = new CompletableFuture<>();
        trap.next.set(moves::join);
        App.eventually(() -> assertThat(app.get("/health/live").body()).contains("DOWN", "no decision for 300ms"));
        App.eventually(() -> assertThat(terminationLog()).content().contains("The engine has stalled"));

        moves.complete(null);

        App.eventually(() -> assertThat(app.get("/health/live").status()).isEqualTo(200));
        App.eventually(() -> assertThat(terminationLog()).isEmptyFile());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void liveWhenFailedAlwaysStillWins(boolean stalled) {
        App app = trapped(Server.NONE, "engine.probes: {stall-timeout: 100ms, live-when-failed: always}")
                .start();
        CompletableFuture<Void> moves =
                stalled ? new CompletableFuture<>() : CompletableFuture.failedFuture(new IOException());
        trap.next.set(moves::join);
        App.eventually(() -> assertThat(terminationLog()).content().contains(stalled ? "stalled" : "broken"));
        assertThat(app.runtime().status().live()).isTrue();
        moves.complete(null);
    }

    @Test
    void anApplicationWithNoModulesStartsAndServesWhateverBecomesOfTheEngine() {
        App app = app(Server.TOMCAT)
                .bean("clock", trap)
                .bean("breaker", new EarlyBreaker())
                .set("engine.termination-log=" + terminationLog())
                .start();
        assertThat(catchThrowable(app.runtime()::start)).hasMessageContaining("The engine is broken");
        assertThat(Stream.of("/health/live", "/health/ready", "/missing")
                        .map(path -> app.get(path).status()))
                .containsExactly(200, 200, 404);
        assertThat(terminationLog()).doesNotExist();
    }

    @Test
    void aStallTimeoutOfZeroIsRefused() {
        assertThat(clocked("engine.probes.stall-timeout: 0").startupError())
                .contains("engine.probes.stall-timeout", "application.yml", "The duration is zero");
    }

    @Test
    void affectsReadinessIsReadFromAModuleAndFromTheDefaults() {
        App app = app(Server.TOMCAT)
                .yaml("engine: {defaults.affects-readiness: false, modules.store.affects-readiness: true}")
                .bean("clock", clock)
                .module("relay", new Traced())
                .module("store", new Traced())
                .start();
        crash("relay");
        assertThat(Stream.of("/health/ready", "/actuator/health")
                        .map(path -> app.get(path).status()))
                .containsOnly(200);
        crash("store");
        assertThat(Stream.of("/health/ready", "/actuator/health")
                        .map(path -> app.get(path).status()))
                .containsOnly(503);
    }

    private App trapped(Server server, String yaml) {
        return app(server)
                .yaml(yaml)
                .set("engine.termination-log=" + terminationLog())
                .bean("clock", trap)
                .module("a", new Traced())
                .module("b", new Traced());
    }

    private Path terminationLog() {
        return folder.resolve("termination-log");
    }

    /** Breaks the engine after it has been told of its modules, and before it starts. */
    private final class EarlyBreaker implements SmartLifecycle {

        @Override
        public void start() {
            trap.next.set(() -> {
                throw new ArithmeticException();
            });
        }

        @Override
        public void stop() {
            trap.next.set(null);
        }

        @Override
        public boolean isRunning() {
            return false;
        }

        @Override
        public int getPhase() {
            return 0;
        }
    }
}
