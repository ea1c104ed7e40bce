package dev.engineruntime.spring.internal.settings;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.CommandRefusedException.Reason;
import dev.engineruntime.EngineEvent;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleState;
import dev.engineruntime.ModuleStatus;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Follows each choice and default of supervision from YAML to the calls, the states and the story. */
class SupervisionChoicesTest extends AppFixture {

    private static final String EXACT = "engine.defaults.backoff.jitter: none\n";

    @ParameterizedTest
    @CsvSource({
        "always,         RUNNING, RUNNING,   RUNNING",
        "'',             RUNNING, RUNNING,   STOPPED",
        "unless-stopped, RUNNING, RUNNING,   STOPPED",
        "permanent,      RUNNING, RUNNING,   STOPPED",
        "on-failure,     RUNNING, COMPLETED, STOPPED",
        "transient,      RUNNING, COMPLETED, STOPPED",
        "never,          FAILED,  COMPLETED, STOPPED",
        "no,             FAILED,  COMPLETED, STOPPED",
        "temporary,      FAILED,  COMPLETED, STOPPED"
    })
    void eachRestartPolicyAfterEachEnd(String policy, ModuleState failed, ModuleState completed, ModuleState stopped) {
        App app = clocked("engine.defaults.restart: " + policy, "fails", "completes", "stopped")
                .start();
        crash("fails");
        contextOf("completes").run("brief", context -> {});
        app.runtime().stopModule("stopped");
        clock.advance(ofSeconds(1));
        assertThat(app.runtime().status().modules())
                .extracting(ModuleStatus::state)
                .containsExactly(failed, completed, stopped);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            max-restarts: unlimited                                               | 1 2 4 8 16 30 30 30 30
            max-restarts: 8, backoff: {initial: 5s, max: 5m}                      | 5 10 20 40 80 160 300 300 FAILED
            max-restarts: -1, backoff: {first-immediate: on, initial: 30s, max: 5m} | 0 30 60 120 240 300 300 300 300
            """)
    void theThreeCurves(String keys, String expected) {
        App app = clocked(EXACT + "engine.defaults.max-restarts: 1\nengine.modules.a: {" + keys + "}", "a")
                .start();
        assertThat(Stream.generate(() -> crashAndWait(app))
                        .limit(9)
                        .map(wait -> wait == null ? "FAILED" : String.valueOf(wait.toSeconds())))
                .containsExactly(expected.split(" "));
    }

    @Test
    void withNoKeysJitterIsProportionalNothingIsLimitedAndAMinuteEndsTheStreak() {
        App app = clocked("", "a").start();
        List<Duration> waits =
                Stream.generate(() -> crashAndWait(app)).limit(100).toList();
        assertThat(waits.subList(5, 100))
                .allSatisfy(wait -> assertThat(wait).isBetween(ofSeconds(24), ofSeconds(30)))
                .anyMatch(wait -> wait.toSeconds() < 29);
        clock.advance(ofSeconds(59));
        assertThat(app.module("a").consecutiveFailures()).isEqualTo(100);
        clock.advance(ofSeconds(1));
        assertThat(app.module("a").consecutiveFailures()).isZero();
    }

    @Test
    void dependentsReachesAcrossGroupsAndTheStoryHasThePlan() {
        App app = app(Server.TOMCAT)
                .bean("clock", clock)
                .yaml(EXACT + """
                        engine.groups: {one.strategy: dependents, two.strategy: one-for-all}
                        engine.modules: {b.tags: one, c.tags: one, d: {tags: two, depends-on: b}}
                        """)
                .module("b", new Traced())
                .module("c", new Traced())
                .module("d", new Traced())
                .start();
        trace.clear();
        crash("b");
        assertThat(app.get("/engine/status").at("/modules/0/state")).isEqualTo("CRASH_LOOP_BACKOFF");
        assertThat(app.get("/engine/status").at("/modules/0/nextRestartAt"))
                .isEqualTo(clock.instant().plusSeconds(1).toString());
        clock.advance(ofSeconds(1));
        assertThat(trace).containsExactly("-d", "-b", "+b", "+d");
        assertThat(app.get("/engine/runtime-story").body())
                .contains(
                        "\"strategy\":\"DEPENDENTS\"",
                        "\"group\":\"one\"",
                        "\"scope\":[\"b\",\"d\"]",
                        "\"delay\":\"PT1S\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            supervision: {strategy: one-for-all, budget: {max-restarts: 1, window: 1h}}     | 0:-b-a         | QUARANTINED
            defaults.tags: g, groups.g.budget: {max-restarts: 1, window: 1h}                | 0:-b-a 1:+a+b  | RUNNING
            modules.a.budget: {max-restarts: 1, window: 1h}                                 | 0:-a           | QUARANTINED
            """)
    void eachKindOfBudgetHasItsDefaultEscalation(String keys, String expected, ModuleState state) {
        App app = clocked(EXACT + "engine: {" + keys + "}", "a", "b").start();
        crashAndWait(app);
        assertThat(traceOver(5, () -> crash("a"))).isEqualTo(expected);
        assertThat(app.module("a").state()).isEqualTo(state);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            modules: {a.required: false, b.depends-on: a}                      | module 'b' depends on optional module 'a'
            modules.a: {required: false, strategy: rest-for-one}               | module 'a' can stop required module 'b'
            modules: {a.restart: never, b.strategy: one-for-all}               | module 'b' can stop module 'a'
            modules.a.tags: [g, h], groups: {g.parent: h, h.parent: root}      | Module 'a' is in two groups
            """)
    void aContradictionStopsStartupWithItsModulesAndItsOrigin(String keys, String message) {
        assertThat(clocked("engine: {" + keys + "}", "a", "b").startupError()).contains(message, "application.yml");
    }

    @Test
    void theTimelineHasTheKindOfEachEndAndEachEvent() {
        App app = clocked(EXACT + """
                        engine.modules:
                          a: {max-restarts: 1, escalation: quarantine-scope}
                          b: {restart: never}
                          c: {restart: on-failure}
                          e: {heartbeat-timeout: 2s, restart: never}
                        """, "a", "b", "c", "d", "e").start();
        crashAndWait(app);
        crash("a");
        crash("b", new AssertionError("fatal"));
        contextOf("c").run("brief", context -> {});
        app.runtime().stopModule("d");
        clock.advance(ofSeconds(1));
        List<EngineEvent> timeline = app.runtime().timeline();
        assertThat(timeline)
                .filteredOn(event -> event.details().containsKey("kind"))
                .extracting(event -> event.moduleId() + " " + event.details().get("kind"))
                .contains("a failed", "b fatal", "c completed", "d cancelled", "e timed-out");
        assertThat(timeline)
                .extracting(EngineEvent::type)
                .containsSubsequence(
                        "module_failed",
                        "restart_plan",
                        "auto_restart_success",
                        "escalated",
                        "quarantined",
                        "auto_restart_gave_up");
    }

    @Test
    void dynamicModulesAreOffAndThenLimitedToAThousand() {
        EngineRuntime off = clocked("").start().runtime();
        assertThat(refusalOfOneMore(off)).isEqualTo(Reason.DYNAMIC_DISABLED);
        EngineRuntime on = clocked("engine.dynamic.enabled: true").start().runtime();
        IntStream.range(0, 1000).forEach(i -> on.addModule("t" + i, context -> {}));
        assertThat(refusalOfOneMore(on)).isEqualTo(Reason.FULL);
    }

    private static Reason refusalOfOneMore(EngineRuntime runtime) {
        return catchThrowableOfType(CommandRefusedException.class, () -> runtime.addModule("more", context -> {}))
                .reason();
    }

    /** Returns the wait until module a ran again, or {@code null} if it was given up on. */
    private Duration crashAndWait(App app) {
        crash("a");
        Instant next = app.module("a").nextRestartAt();
        Duration wait = next == null ? Duration.ZERO : Duration.between(clock.instant(), next);
        clock.advance(wait);
        return app.module("a").state() == ModuleState.RUNNING ? wait : null;
    }
}
