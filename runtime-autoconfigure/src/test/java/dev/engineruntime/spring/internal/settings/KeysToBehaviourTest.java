package dev.engineruntime.spring.internal.settings;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.engineruntime.CheckedModule;
import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.CommandRefusedException.Reason;
import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.ModuleState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.internal.context.ApplicationExit;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A limit that the binding drops is no limit, so each key is followed from YAML to what the runtime does. */
class KeysToBehaviourTest extends AppFixture {

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            restart: no                                         | 0:-b
            max-restarts: 2                                     | 0:-b 1:+b-b 3:+b-b
            give-up-on: java.io.IOException                     | 0:-b 1:+b-b
            backoff: {initial: 3s, multiplier: 3, max: 10s}     | 0:-b 3:+b-b 12:+b-b 22:+b-b
            backoff: {first-immediate: true, initial: 10s}      | 0:-b+b-b 10:+b-b
            budget: {max-restarts: 1, window: 1m}               | 0:-b 1:+b-b
            strategy: rest-for-one, max-restarts: 1             | 0:-c-b 1:+b-b+c
            strategy: one-for-all, max-restarts: 1, escalation: quarantine-scope | 0:-c-b-a 1:+a+b-b-a
            """)
    void aModulesKeysAndTheDefaultsShapeACrashLoop(String keys, String expected) {
        for (String block : List.of("modules.B", "defaults")) {
            clocked("engine.defaults.backoff.jitter: none\nengine." + block + ": {" + keys + "}", "a")
                    .module("b", failingAfterFirstStart())
                    .module("c", new Traced())
                    .start();
            assertThat(traceOver(25, () -> crash("b"))).as(block).isEqualTo(expected);
            closeApplications();
        }
    }

    @Test
    void jitterAndResetAfter() {
        App app = clocked("engine.modules.a.backoff: {jitter: full, initial: 1h, max: 1h, reset-after: 2h}", "a")
                .start();
        List<Duration> waits = new ArrayList<>();
        for (int i = 0; i < 60; i++) {
            crash("a");
            waits.add(Duration.between(clock.instant(), app.module("a").nextRestartAt()));
            clock.advance(ofHours(1));
        }
        assertThat(waits).anyMatch(wait -> wait.toMinutes() < 47).allMatch(wait -> wait.toMinutes() <= 60);
        assertThat(app.module("a").consecutiveFailures()).isEqualTo(60);
        clock.advance(ofHours(2));
        assertThat(app.module("a").consecutiveFailures()).isZero();
    }

    @Test
    void groupsTheirParentsBudgetsAndEscalations() {
        App app = clocked("""
                engine:
                  defaults.backoff: {jitter: none, multiplier: 1}
                  supervision: {strategy: rest-for-one, budget: {max-restarts: 1, window: 1h}, escalation: none}
                  groups:
                    outer: {strategy: one-for-all}
                    Inner-Group: {parent: outer, strategy: one-for-one, budget: {max-restarts: 1, window: 1h}, escalation: parent}
                  modules:
                    a.tags: outer
                    b.tags: [innerGroup]
                """, "a", "b", "c", "d").start();
        assertThat(traceOver(2, () -> crash("b"))).isEqualTo("0:-b 1:+b");
        assertThat(traceOver(2, () -> crash("b"))).isEqualTo("0:-b-a 1:+a+b");
        assertThat(traceOver(2, () -> crash("c")))
                .as("the root's budget is spent")
                .isEqualTo("0:-c");
        assertThat(app.module("c").state()).isEqualTo(ModuleState.QUARANTINED);
    }

    @Test
    void theRootsStrategy() {
        clocked("engine.supervision.strategy: one_for_all", "a", "b").start();
        assertThat(traceOver(2, () -> crash("a"))).isEqualTo("0:-b-a 1:+a+b");
    }

    @Test
    void shutdownClosesTheContextAndExitsWith70() {
        CompletableFuture<Integer> code = new CompletableFuture<>();
        App app = clocked("engine.modules.b: {max-restarts: 1, escalation: shutdown}", "a")
                .module("b", failingAfterFirstStart())
                .bean("exit", (ApplicationExit) code::complete)
                .start();
        crash("b");
        clock.advance(ofSeconds(1));
        assertThat(code.join()).isEqualTo(70);
        assertThat(app.context.isActive()).isFalse();
        assertThat(trace).endsWith("-b", "-a");
    }

    @Test
    void theThreeTimeouts() {
        AtomicInteger starts = new AtomicInteger();
        App app = clocked(
                        "engine.modules.a: {start-timeout: 4s, interrupt-after: 3s, stop-timeout: 7s, required: false, backoff.initial: 0}")
                .module("a", new Traced() {
                    @Override
                    public void start(ModuleContext context) throws Exception {
                        super.start(context);
                        if (starts.incrementAndGet() > 1) {
                            new CompletableFuture<>()
                                    .completeAsync(this::awaitRelease, work -> new Thread(work).start())
                                    .join();
                        }
                    }

                    private boolean awaitRelease() {
                        return catchThrowable(release::await) == null;
                    }
                })
                .start();
        assertThat(traceOver(10, () -> crash("a"))).isEqualTo("0:-a+a 7:-a");
        assertThat(app.module("a").state()).isEqualTo(ModuleState.STOPPING);
        clock.advance(ofSeconds(1));
        assertThat(app.module("a").state()).isEqualTo(ModuleState.STUCK);
        assertThat(app.runtime().status().ready()).isTrue();
    }

    @Test
    void checksAndHeartbeats() {
        class Hanging extends Traced implements CheckedModule {
            private final AtomicInteger calls = new AtomicInteger();

            @Override
            public ModuleHealth check() throws InterruptedException {
                if (calls.incrementAndGet() > 1) {
                    release.await();
                }
                return ModuleHealth.up();
            }
        }
        clocked("""
                engine:
                  checks.concurrency: 1
                  defaults: {restart: never, check: {interval: 5s, timeout: 2s, max-failures: 2}}
                  modules.c.heartbeat-timeout: 3s
                """)
                .module("a", new Hanging())
                .module("b", new Hanging())
                .module("c", new Traced())
                .start();
        assertThat(traceOver(20, () -> {})).isEqualTo("3:-c 12:-a 14:-b");
    }

    @Test
    void theFailurePolicy() {
        App app = clocked("""
                Engine:
                  FailurePolicy:
                    StartupFailureBehavior: CaptureOnly
                    MaxRestartAttempts: 2
                    StartupReadinessDelay: 00:00:10
                    ManualRestartBackoff: 00:00:05
                """).module("a", failingAfterFirstStart()).start();
        EngineRuntime runtime = app.runtime();
        assertThat(runtime.status().activeWindowEndsAt())
                .isEqualTo(clock.instant().plusSeconds(10));
        runtime.restart();
        assertThat(catchThrowableOfType(CommandRefusedException.class, runtime::restart)
                        .restartAvailableAt())
                .isEqualTo(clock.instant().plusSeconds(5));
        clock.advance(ofSeconds(5));
        runtime.restart();
        assertThat(catchThrowableOfType(CommandRefusedException.class, runtime::restart)
                        .reason())
                .isEqualTo(Reason.LIMIT_REACHED);
    }

    @Test
    void stopFailureBehaviorAndAllowManualRestart() {
        App app = clocked("engine.failure-policy: {stop-failure-behavior: fail-fast, allow-manual-restart: no}", "a")
                .module("b", new Traced() {
                    @Override
                    public void stop(ModuleContext context) throws IOException {
                        throw new IOException("busy");
                    }
                })
                .start();
        assertThat(catchThrowableOfType(CommandRefusedException.class, app.runtime()::restart)
                        .reason())
                .isEqualTo(Reason.RESTART_DISABLED);
        assertThatThrownBy(app.runtime()::stop).hasRootCauseMessage("busy");
        assertThat(trace).doesNotContain("-a");
        app.close();
        assertThat(trace).contains("-a");
    }

    @ParameterizedTest
    @CsvSource({
        "while-restartable, unlimited, true",
        "while-restartable, 0, false",
        "always, 0, true",
        "never, -1, false"
    })
    void liveWhenFailed(String setting, String attempts, boolean live) {
        App app = clocked("engine.failure-policy: {startup-failure-behavior: capture-only, max-restart-attempts: "
                        + attempts + "}\nengine.probes.live-when-failed: " + setting)
                .module("a", context -> {
                    throw new IOException();
                })
                .start();
        assertThat(app.runtime().status().live()).isEqualTo(live);
    }

    @Test
    void dynamicModulesAndTheStorysCapacity() {
        EngineRuntime runtime = clocked("engine: {dynamic: {enabled: true, max-modules: 1}, story.capacity: 2}")
                .start()
                .runtime();
        runtime.addModule("t", new Traced());
        assertThat(catchThrowableOfType(CommandRefusedException.class, () -> runtime.addModule("u", new Traced()))
                        .reason())
                .isEqualTo(Reason.FULL);
        assertThat(runtime.timeline()).hasSize(2);
    }

    @Test
    void concurrentModulesStartTogether() {
        CyclicBarrier both = new CyclicBarrier(2);
        App app = app(Server.NONE)
                .yaml("engine.lifecycle.concurrent: true")
                .module("a", context -> both.await())
                .module("b", context -> both.await())
                .start();
        assertThat(app.runtime().status().ready()).isTrue();
    }

    private EngineModule failingAfterFirstStart() {
        AtomicBoolean started = new AtomicBoolean();
        return new Traced() {
            @Override
            public void start(ModuleContext context) throws Exception {
                super.start(context);
                if (started.getAndSet(true)) {
                    throw new IOException("cannot connect");
                }
            }
        };
    }
}
