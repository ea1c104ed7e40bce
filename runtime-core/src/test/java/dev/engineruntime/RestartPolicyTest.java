package dev.engineruntime;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RestartPolicyTest extends RuntimeFixture {

    @ParameterizedTest
    @CsvSource({
        "ALWAYS,         fails,     -a [1s] +a, RUNNING,   1",
        "ALWAYS,         completes, -a [1s] +a, RUNNING,   0",
        "ALWAYS,         stopped,   -a [1s] +a, RUNNING,   0",
        "ALWAYS,         quarantined, -a,       QUARANTINED, 0",
        "UNLESS_STOPPED, fails,     -a [1s] +a, RUNNING,   1",
        "UNLESS_STOPPED, completes, -a [1s] +a, RUNNING,   0",
        "UNLESS_STOPPED, stopped,   -a,         STOPPED,   0",
        "ON_FAILURE,     fails,     -a [1s] +a, RUNNING,   1",
        "ON_FAILURE,     completes, -a,         COMPLETED, 0",
        "ON_FAILURE,     stopped,   -a,         STOPPED,   0",
        "NEVER,          fails,     -a,         FAILED,    1",
        "NEVER,          completes, -a,         COMPLETED, 0",
        "NEVER,          stopped,   -a,         STOPPED,   0"
    })
    void eachPolicyAfterEachEnd(RestartPolicy policy, String end, String trace, ModuleState state, int charged) {
        declare("a", options -> options.restart(policy));
        start();
        switch (end) {
            case "fails" -> crash("a");
            case "completes" -> complete("a");
            case "stopped" -> runtime.stopModule("a");
            default -> runtime.quarantineModule("a");
        }
        seconds(30);
        assertThat(trace()).isEqualTo(trace);
        assertThat(state("a")).isEqualTo(state);
        assertThat(status("a").consecutiveFailures()).isEqualTo(charged);
        assertThat(runtime.status().ready()).isEqualTo(state == ModuleState.RUNNING || state == ModuleState.COMPLETED);
        assertThat(runtime.status().live()).isEqualTo(state != ModuleState.FAILED);
    }

    @Test
    void aStopNeitherRevivesNorHoldsDownAnAlwaysModuleThatWasGivenUpOn() {
        declare("a", options -> options.restart(RestartPolicy.ALWAYS).giveUpOn(IOException.class));
        start();
        crash("a", new IOException("wrong key"));
        runtime.stopModule("a");
        seconds(600);
        assertThat(state("a")).isEqualTo(ModuleState.FAILED);
        runtime.restart();
        assertThat(trace()).isEqualTo("-a [600s] +a");
    }

    @Test
    void theDefaultCurve() {
        declare("a");
        assertThat(curve(7)).containsExactly(1, 2, 4, 8, 16, 30, 30);
        assertThat(status("a").restartCount()).isEqualTo(7);
    }

    @Test
    void aCurveThatGivesUp() {
        declare(
                "a",
                options -> options.backoffInitial(ofSeconds(5))
                        .backoffMax(ofMinutes(5))
                        .maxRestarts(8));
        assertThat(curve(8)).containsExactly(5, 10, 20, 40, 80, 160, 300, 300);
        trace();
        crash("a");
        clock.advance(ofDays(1));
        assertThat(trace()).isEqualTo("-a");
        assertThat(state("a")).isEqualTo(ModuleState.FAILED);
        assertThat(events()).endsWith("module_failed", "auto_restart_gave_up", "module_stopped", "runtime_failed");
    }

    @Test
    void aCurveWithAnImmediateFirstRestart() {
        declare(
                "a",
                options -> options.backoffFirstImmediate(true)
                        .backoffInitial(ofSeconds(30))
                        .backoffMax(ofMinutes(5)));
        assertThat(curve(7)).containsExactly(0, 30, 60, 120, 240, 300, 300);
    }

    @Test
    void theDelayHoldsPastRestart29And64() {
        declare("a");
        assertThat(Arrays.copyOfRange(curve(70), 5, 70)).containsOnly(30);
    }

    @Test
    void theWaitIsMeasuredFromTheFailureNotFromTheEndOfTheStop() {
        declare("a", options -> options.backoffInitial(ofSeconds(5))).onStart =
                context -> context.run("blocked", task -> hang());
        start();
        crash("a");
        seconds(5);
        assertThat(trace()).isEqualTo("[2s] -a [3s] +a");
    }

    @Test
    void aModuleThatDiesShortlyAfterEveryStartSlowsDownAndEnds() {
        declare("a", options -> options.maxRestarts(3)).onStart = context -> context.run("dies", task -> {
            task.sleep(ofSeconds(59));
            throw new IOException("again");
        });
        start();
        clock.advance(ofHours(1));
        assertThat(trace()).isEqualTo("[59s] -a [1s] +a [59s] -a [2s] +a [59s] -a [4s] +a [59s] -a");
    }

    @Test
    void sustainedHealthEndsTheStreakButNotTheCount() {
        declare("a");
        curve(3);
        seconds(59);
        assertThat(status("a").consecutiveFailures()).isEqualTo(3);
        seconds(1);
        assertThat(status("a"))
                .extracting(ModuleStatus::consecutiveFailures, ModuleStatus::restartCount)
                .containsExactly(0, 3L);
        assertThat(crashAndRecover("a")).isEqualTo(1);
    }

    @Test
    void aJobThatKeepsCompletingIsHealthySoRareFailuresNeverAddUp() {
        declare("a", options -> options.maxRestarts(1)).onStart =
                context -> context.run("batch", task -> task.sleep(ofSeconds(9)));
        start();
        for (int round = 0; round < 3; round++) {
            assertThat(crashAndRecover("a")).isEqualTo(1);
            seconds(59);
            assertThat(status("a").consecutiveFailures()).isEqualTo(1);
            seconds(1);
            assertThat(status("a").consecutiveFailures()).isZero();
        }
    }

    @Test
    void aCompletionAloneDoesNotEndTheStreak() {
        declare("a");
        curve(2);
        complete("a");
        seconds(1);
        assertThat(crashAndRecover("a")).isEqualTo(4);
    }

    @Test
    void aBrokenFirstCheckAfterACompletionBreaksTheHealth() {
        AtomicReference<ModuleHealth> health = new AtomicReference<>(ModuleHealth.up());
        class Checked extends Scripted implements CheckedModule {
            @Override
            public ModuleHealth check() {
                return health.get();
            }
        }
        builder.module("a", new Checked());
        curve(1);
        seconds(40);
        health.set(ModuleHealth.broken("down"));
        complete("a");
        seconds(30);
        assertThat(status("a"))
                .extracting(ModuleStatus::state, ModuleStatus::consecutiveFailures)
                .containsExactly(ModuleState.STARTING, 1);
    }

    @Test
    void aCompletedJobIsForgivenItsEarlierFailures() {
        declare("a", options -> options.restart(RestartPolicy.ON_FAILURE));
        curve(2);
        complete("a");
        seconds(60);
        assertThat(status("a"))
                .extracting(ModuleStatus::state, ModuleStatus::consecutiveFailures)
                .containsExactly(ModuleState.COMPLETED, 0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCompletedJobThatIsTakenDownIsNotCalledHealthy(boolean withTheRuntime) {
        declare("a", options -> options.restart(RestartPolicy.ON_FAILURE));
        curve(1);
        complete("a");
        if (withTheRuntime) {
            runtime.stop();
        } else {
            runtime.quarantineModule("a");
        }
        seconds(600);
        assertThat(events()).doesNotContain("streak_reset");
    }

    @Test
    void aFailedRestartCountsAsAFailure() {
        declare("a");
        start();
        module("a").failingStarts = 2;
        crash("a");
        assertThat(probes()).isEqualTo("STARTED live unready restart-backoff");
        assertThat(runtime.status().activeWindowEndsAt())
                .isEqualTo(status("a").nextRestartAt())
                .isEqualTo(clock.instant().plusSeconds(1));
        seconds(7);
        assertThat(trace()).isEqualTo("-a [1s] +a! -a [2s] +a! -a [4s] +a");
        assertThat(probes()).isEqualTo("STARTED live ready");
        assertThat(events()).containsSubsequence("module_failed", "restart_plan", "auto_restart_success");
    }

    @Test
    void giveUpOnLooksAlongTheCauseChainAndAtSubclasses() {
        declare("a", options -> options.giveUpOn(IOException.class));
        start();
        crashAndRecover("a");
        crash("a", new RuntimeException(new FileNotFoundException("key")));
        assertThat(state("a")).isEqualTo(ModuleState.FAILED);
    }

    @Test
    void theBudgetSlidesAndThenBlowsTheFuse() {
        declare("a", options -> options.backoffMultiplier(1).budget(2, ofSeconds(10)));
        curve(2);
        seconds(8);
        crashAndRecover("a");
        crashAndRecover("a");
        crash("a");
        assertThat(state("a")).isEqualTo(ModuleState.QUARANTINED);
        assertThat(probes()).isEqualTo("FAILED dead unready");

        runtime.resetModule("a");
        assertThat(probes()).isEqualTo("STARTED live ready");
        assertThat(crashAndRecover("a")).isEqualTo(1);
    }

    @Test
    void afterGivingUpTheOthersStaySupervisedAndARestartBringsAllBack() {
        declare("a", options -> options.restart(RestartPolicy.NEVER));
        declare("b");
        start();
        crash("a");
        assertThat(runtime.status().lastFailure().phase()).isEqualTo(EngineFailure.Phase.RUN);
        assertThat(crashAndRecover("b")).isEqualTo(1);
        trace();
        runtime.restart();
        assertThat(trace()).isEqualTo("-b +a +b");
        assertThat(probes()).isEqualTo("STARTED live ready");
    }

    @Test
    void nothingRestartsOnceTheRuntimeIsStopping() {
        declare("a", "b", "c");
        start();
        crash("a");
        module("c").onStop = context -> hang();
        CompletableFuture<Void> stopping = begin(runtime::stop);
        crash("b");
        seconds(9);
        release.countDown();
        stopping.join();
        seconds(600);
        assertThat(trace()).isEqualTo("-a -c -b");
    }

    @Test
    void anOptionalModuleMovesNoProbeAndItsDependentsWaitForIt() {
        declare("broker", options -> options.required(false)).failingStarts = 2;
        declare("publisher", options -> options.required(false).dependsOn("broker"));
        declare("api");
        build();
        runtime.start();
        assertThat(trace()).isEqualTo("+broker! -broker +api");
        assertThat(probes()).isEqualTo("STARTED live ready");
        seconds(3);
        assertThat(trace()).isEqualTo("[1s] +broker! -broker [2s] +broker +publisher");
    }

    @Test
    void anOptionalModuleThatCannotInitializeStaysFailedAndBlocksNoRestart() {
        declare("a", options -> options.required(false)).onInitialize = throwing("no licence");
        start();
        seconds(600);
        runtime.restart();
        assertThat(state("a")).isEqualTo(ModuleState.FAILED);
        assertThat(module("a").initializations).hasValue(1);
        assertThat(probes()).isEqualTo("STARTED live ready");
    }

    @RepeatedTest(20)
    void aJobThatCompletesAtOnceLetsItsDependentsStart() {
        builder.module(
                "migration", EngineModule.worker(context -> {}), options -> options.restart(RestartPolicy.ON_FAILURE));
        declare("other");
        declare("api", options -> options.dependsOn("migration"));
        build();
        runtime.start();
        assertThat(probes()).isEqualTo("STARTED live ready");
        assertThat(trace()).isEqualTo("+other +api");
    }

    @Test
    void aSeedMakesJitterRepeatable() {
        declare("a", options -> options.backoffJitter(ModuleOptions.Jitter.FULL));
        builder.randomSeed(7);
        double[] first = curve(5);
        runtime.close();
        assertThat(curve(5)).isEqualTo(first).isNotEqualTo(new double[] {1, 2, 4, 8, 16});
    }

    private double[] curve(int crashes) {
        start();
        return IntStream.range(0, crashes)
                .mapToDouble(i -> crashAndRecover("a"))
                .toArray();
    }
}
