package dev.engineruntime;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.engineruntime.internal.time.SteppedClock;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HealthChecksTest extends RuntimeFixture {

    private static final ModuleHealth BROKEN = ModuleHealth.broken("pool is dead");

    @ParameterizedTest
    @CsvSource({"UP, true", "DEGRADED, true", "UNAVAILABLE, false"})
    void onlyBrokenRestarts(ModuleHealth.Status status, boolean ready) {
        Checked module = checked("a", options -> {});
        start();
        module.answer = () -> switch (status) {
            case UP -> ModuleHealth.up();
            case DEGRADED -> ModuleHealth.degraded("slow");
            default -> ModuleHealth.unavailable("database is down");
        };
        seconds(600);
        assertThat(trace()).isEmpty();
        assertThat(module.calls).hasValue(21);
        assertThat(status("a").health().status()).isEqualTo(status);
        assertThat(runtime.status().ready()).isEqualTo(ready);
        assertThat(runtime.admit("a").admitted()).isEqualTo(ready);
        assertThat(runtime.status().live()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"broken, 90", "null, 90", "throws, 90", "hangs, 100", "sleeps, 100"})
    void threeBrokenResultsTakeThePathOfACrash(String how, int seconds) {
        Checked module = checked("a", options -> {});
        start();
        module.answer = () -> {
            if (how.equals("throws")) {
                throw new IOException("refused");
            } else if (how.equals("hangs")) {
                hang();
            } else if (how.equals("sleeps")) {
                module("a").context.sleep(ofHours(1));
            }
            return how.equals("null") ? null : BROKEN;
        };
        seconds(seconds - 1);
        assertThat(probes()).isEqualTo("STARTED live ready");
        seconds(1);
        module.answer = ModuleHealth::up;
        assertThat(status("a").lastFailure().kind()).isEqualTo(EngineFailure.Kind.UNHEALTHY);
        assertThat(events()).containsSubsequence("health_failed", "module_failed", "restart_plan");
        seconds(1);
        assertThat(trace()).isEqualTo("[" + seconds + "s] -a [1s] +a");
    }

    @Test
    void anyOtherResultResetsTheCount() {
        Checked module = checked("a", options -> {});
        module.answer = () -> module.calls.get() % 3 == 1 ? ModuleHealth.unavailable("away") : BROKEN;
        start();
        seconds(3000);
        assertThat(trace()).isEmpty();
    }

    @Test
    void aModuleHasStartedOnlyWhenAFirstCheckPassesAlsoAfterARestart() {
        Checked module = checked("a", options -> {});
        module.answer = () -> module.calls.get() % 5 == 0 ? ModuleHealth.up() : BROKEN;
        declare("b", options -> options.dependsOn("a"));
        build();
        CompletableFuture<Void> starting = begin(runtime::start);
        seconds(4);
        starting.join();
        assertThat(trace()).isEqualTo("+a [4s] +b");

        crash("a");
        seconds(4);
        assertThat(state("a")).isEqualTo(ModuleState.STARTING);
        seconds(1);
        assertThat(state("a")).isEqualTo(ModuleState.RUNNING);
    }

    @Test
    void aFirstCheckThatNeverPassesTimesTheStartOutWithItsReason() {
        checked("a", options -> options.startTimeout(ofSeconds(5))).answer = () -> BROKEN;
        build();
        CompletableFuture<Void> starting = begin(runtime::start);
        seconds(5);
        assertThatThrownBy(starting::join).hasMessageContainingAll("No check passed", "pool is dead");
    }

    @Test
    void anOptionalModuleWithABrokenFirstCheckDoesNotHoldUpTheStart() {
        checked("a", options -> options.required(false)).answer = () -> BROKEN;
        declare("b");
        start();
        assertThat(probes()).isEqualTo("STARTED live ready");
        assertThat(clock.nanoTime()).isZero();
    }

    @Test
    void aCheckThatIgnoresInterruptsIsNeverCalledTwiceAndFreesItsSlot() {
        builder.checkConcurrency(1);
        Checked deaf = checked("deaf", options -> options.required(false));
        Checked other = checked("other", options -> options.checkMaxFailures(1));
        start();
        deaf.answer = () -> {
            hangDeaf();
            return ModuleHealth.up();
        };
        seconds(39);
        assertThat(other.calls).as("waits for the slot").hasValue(1);
        seconds(1);
        assertThat(other.calls).hasValue(2);
        seconds(50);
        assertThat(trace()).isEqualTo("[90s] -deaf");
        seconds(600);
        assertThat(deaf.calls).hasValue(2);
        assertThat(status("other").lastFailure()).isNull();
    }

    @Test
    void noCheckRunsWhileAModuleWaitsToRestart() {
        Checked module = checked("a", options -> options.backoffInitial(ofMinutes(5)));
        start();
        crash("a");
        seconds(299);
        assertThat(module.calls).hasValue(1);
    }

    @Test
    void aBrokenCheckInterruptsTheHealthThatWouldEndAStreak() {
        Checked module = checked("a", options -> {});
        start();
        crashAndRecover("a");
        module.answer = () -> BROKEN;
        seconds(30);
        module.answer = ModuleHealth::up;
        seconds(89);
        assertThat(status("a").consecutiveFailures()).isOne();
        seconds(1);
        assertThat(status("a").consecutiveFailures()).isZero();
    }

    @Test
    void aMissedHeartbeatTimesTheRunOut() {
        declare("a", options -> options.heartbeatTimeout(ofSeconds(10)));
        start();
        seconds(7);
        module("a").context.heartbeat();
        seconds(11);
        assertThat(trace()).isEqualTo("[17s] -a [1s] +a");
        assertThat(status("a").lastFailure())
                .extracting(EngineFailure::kind, EngineFailure::message)
                .containsExactly(EngineFailure.Kind.TIMED_OUT, "No heartbeat for 10s");
    }

    @ParameterizedTest
    @ValueSource(ints = {9, 3600})
    void aPauseOfTheJvmCausesNoBurstAndNoMissedHeartbeat(int pausedSeconds) {
        PausableClock pausable = new PausableClock();
        builder.clock(pausable);
        Checked module =
                checked("a", options -> options.heartbeatTimeout(ofSeconds(10)).checkInterval(ofSeconds(2)));
        start();
        pausable.pauseThenRun(ofSeconds(pausedSeconds), ofSeconds(1));
        assertThat(state("a")).isEqualTo(ModuleState.RUNNING);
        assertThat(module.calls).hasValue(2);
        pausable.pauseThenRun(Duration.ZERO, ofSeconds(9));
        assertThat(state("a")).as("silence after the pause still counts").isEqualTo(ModuleState.CRASH_LOOP_BACKOFF);
    }

    private Checked checked(String id, Consumer<ModuleOptions> options) {
        Checked module = new Checked();
        builder.module(id, module, options);
        return module;
    }

    private final class Checked extends Scripted implements CheckedModule {

        final AtomicInteger calls = new AtomicInteger();
        volatile Callable<ModuleHealth> answer = ModuleHealth::up;

        @Override
        public ModuleHealth check() throws Exception {
            calls.incrementAndGet();
            return answer.call();
        }
    }

    private static final class PausableClock extends SteppedClock {

        PausableClock() {
            super(Instant.EPOCH);
        }

        void pauseThenRun(Duration pause, Duration run) {
            step(Duration.ZERO);
            skip(pause);
            step(run);
        }
    }
}
