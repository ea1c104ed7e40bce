package dev.engineruntime;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.engineruntime.CommandRefusedException.Reason;
import dev.engineruntime.FailurePolicyOptions.StartupFailureBehavior;
import dev.engineruntime.FailurePolicyOptions.StopFailureBehavior;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FailurePolicyTest extends RuntimeFixture {

    @BeforeEach
    void threeModules() {
        declare("a", "b", "c");
    }

    @Test
    void failFastRollsBackAndRethrows() {
        module("b").failingStarts = 1;
        build();
        assertThatThrownBy(runtime::start)
                .isInstanceOf(ModuleFailedException.class)
                .hasMessageContaining("'b'")
                .hasCauseInstanceOf(IOException.class);
        assertThat(trace()).isEqualTo("+a +b! -b -a");
        assertThat(probes()).isEqualTo("FAILED dead unready");
        assertThat(runtime.status().lastFailure())
                .extracting(
                        EngineFailure::phase,
                        EngineFailure::kind,
                        EngineFailure::moduleId,
                        EngineFailure::exceptionType,
                        EngineFailure::message)
                .containsExactly(
                        EngineFailure.Phase.START,
                        EngineFailure.Kind.FAILED,
                        "b",
                        "java.io.IOException",
                        "cannot start b");
    }

    @Test
    void captureOnlyLeavesWhatStartedRunningAndCanBeRestarted() {
        captureOnly();
        module("b").failingStarts = 1;
        build();
        runtime.start();
        seconds(3600);
        assertThat(trace()).isEqualTo("+a +b! -b");
        assertThat(probes()).isEqualTo("FAILED live unready");
        assertThat(runtime.status().modules())
                .extracting(ModuleStatus::state)
                .containsExactly(ModuleState.RUNNING, ModuleState.FAILED, ModuleState.INITIALIZED);

        runtime.restart();
        assertThat(trace()).isEqualTo("-a +a +b +c");
        assertThat(probes()).isEqualTo("STARTED live ready");
        assertThat(runtime.status().lastFailure()).isNull();
        assertThat(module("a").initializations).hasValue(1);
        assertThat(events()).doesNotContain("runtime_stopped");
    }

    @Test
    void aTaskThatFailsWhileLaterModulesStartFollowsThePolicy() {
        module("c").onStart = context -> {
            module("a").context.fail(new AssertionError("dead"));
            hang();
        };
        build();
        ModuleFailedException thrown = catchThrowableOfType(ModuleFailedException.class, runtime::start);
        assertThat(thrown.failure().kind()).isEqualTo(EngineFailure.Kind.FATAL);
        assertThat(trace()).isEqualTo("+a +b +c -c -b -a");
    }

    @Test
    void aFailedCleanUpIsRecordedBesideTheFirstFailure() {
        module("b").failingStarts = 1;
        module("b").onStop = throwing("half open");
        build();
        ModuleFailedException thrown = catchThrowableOfType(ModuleFailedException.class, runtime::start);
        assertThat(thrown).hasRootCauseMessage("cannot start b");
        assertThat(thrown.getSuppressed()).singleElement().asString().contains("half open");
        assertThat(status("b").lastFailure().message()).isEqualTo("cannot start b");
        assertThat(events()).contains("stop_failed");
        assertThat(runtime.status().canRestart()).isTrue();
    }

    @Test
    void aFailedInitializeIsFinalWhateverIsTried() {
        captureOnly();
        module("b").onInitialize = throwing("bad schema");
        start();
        assertThat(probes()).isEqualTo("FAILED dead unready");
        assertRefused(runtime::restart, Reason.INITIALIZE_FAILED);
        assertRefused(runtime::start, Reason.INITIALIZE_FAILED);
        runtime.stop();
        assertRefused(runtime::start, Reason.INITIALIZE_FAILED);
        assertThat(trace()).isEmpty();
        assertThat(runtime.status().restartCount()).isZero();
    }

    @Test
    void attemptsAreCountedWhetherTheySucceedOrNot() {
        captureOnly();
        builder.failurePolicy(policy -> policy.maxRestartAttempts(2));
        module("b").failingStarts = 10;
        start();
        runtime.restart();
        assertThat(probes()).isEqualTo("FAILED live unready");
        runtime.stop();
        runtime.start();
        assertThat(runtime.status().restartCount()).isEqualTo(2);
        assertThat(probes()).isEqualTo("FAILED dead unready");
        assertRefused(runtime::restart, Reason.LIMIT_REACHED);
        assertRefused(() -> runtime.resetModule("b"), Reason.NOT_RUNNING);
        runtime.stop();
        assertRefused(runtime::start, Reason.LIMIT_REACHED);
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "3, 3", "-1, 20"})
    void theLimitIsExact(int limit, int accepted) {
        builder.failurePolicy(policy -> policy.maxRestartAttempts(limit));
        start();
        IntStream.range(0, 20).forEach(i -> catchThrowable(runtime::restart));
        assertThat(runtime.status().restartCount()).isEqualTo(accepted);
    }

    @Test
    void aCleanStopAndStartCostsNothingEvenWithRestartsOff() {
        builder.failurePolicy(policy -> policy.allowManualRestart(false));
        start();
        assertRefused(runtime::restart, Reason.RESTART_DISABLED);
        runtime.start();
        runtime.stop();
        runtime.stop();
        runtime.start();
        assertThat(trace()).isEqualTo("-c -b -a +a +b +c");
        assertThat(runtime.status().restartCount()).isZero();
    }

    @Test
    void theBackoffRefusesUntilItsLastInstant() {
        captureOnly();
        builder.failurePolicy(policy -> policy.manualRestartBackoff(ofSeconds(30)));
        module("b").failingStarts = 1;
        start();
        Instant end = clock.instant().plusSeconds(30);
        clock.advance(ofSeconds(30).minusNanos(1));
        assertThat(probes()).isEqualTo("FAILED live unready restart-backoff");
        assertThat(runtime.status().canRestart()).isFalse();
        assertThat(catchThrowableOfType(CommandRefusedException.class, runtime::restart))
                .extracting(CommandRefusedException::reason, CommandRefusedException::restartAvailableAt)
                .containsExactly(Reason.BACKOFF, end);

        clock.advance(Duration.ofNanos(1));
        assertThat(probes()).isEqualTo("FAILED live unready");
        runtime.restart();
        assertThat(runtime.status().restartCount()).isOne();
    }

    @Test
    void bestEffortStopsTheRestAndASecondStopRetriesOnlyWhatFailed() {
        start();
        module("b").onStop = throwing("busy socket");
        runtime.stop();
        assertThat(trace()).isEqualTo("-c -b -a");
        assertThat(probes()).isEqualTo("FAILED dead unready");
        assertThat(runtime.status().lastFailure().phase()).isEqualTo(EngineFailure.Phase.STOP);
        assertRefused(runtime::restart, Reason.STOP_UNRESOLVED);
        assertRefused(runtime::start, Reason.STOP_UNRESOLVED);

        module("b").onStop = context -> {};
        runtime.stop();
        assertThat(trace()).isEqualTo("-b");
        runtime.start();
        assertThat(trace()).isEqualTo("+a +b +c");
        assertThat(runtime.status().restartCount()).isOne();
    }

    @Test
    void aFailFastStopThrowsAndStopsNoMoreButClosingStopsEverything() {
        builder.failurePolicy(policy -> policy.stopFailureBehavior(StopFailureBehavior.FAIL_FAST));
        start();
        module("b").onStop = throwing("busy socket");
        assertThatThrownBy(runtime::restart).hasRootCauseMessage("busy socket");
        assertThat(trace()).isEqualTo("-c -b");
        assertThatThrownBy(runtime::stop).hasRootCauseMessage("busy socket");
        assertThat(trace()).isEqualTo("-b");

        runtime.close();
        runtime.close();
        assertThat(trace()).isEqualTo("-b -a");
        assertRefused(runtime::start, Reason.CLOSED);
        assertRefused(runtime::restart, Reason.CLOSED);
    }

    @Test
    void aRestartWhoseStopFailsDoesNotStart() {
        start();
        module("c").onStop = throwing("busy socket");
        runtime.restart();
        assertThat(trace()).isEqualTo("-c -b -a");
        assertThat(probes()).isEqualTo("FAILED dead unready");
    }

    @Test
    void aStopDuringAStartInterruptsItAndRollsBack() {
        module("b").onStart = context -> hang();
        build();
        CompletableFuture<Void> starting = begin(runtime::start);
        assertThat(probes()).isEqualTo("STARTING live unready");
        assertRefused(runtime::start, Reason.BUSY);
        assertRefused(runtime::restart, Reason.BUSY);

        runtime.stop();
        assertThatThrownBy(starting::join).hasCauseInstanceOf(CancellationException.class);
        assertThat(trace()).isEqualTo("+a +b -b -a");
        assertThat(probes()).isEqualTo("STOPPED live unready");
        assertThat(status("b").lastFailure()).isNull();
    }

    @Test
    void interruptingTheCallerOfStartRollsBack() {
        Thread caller = Thread.currentThread();
        module("b").onStart = context -> {
            caller.interrupt();
            hang();
        };
        build();
        assertThatThrownBy(runtime::start).isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(trace()).isEqualTo("+a +b -b -a");
    }

    @Test
    void warmUpFollowsEveryStartAndAStopDoesNotWaitForIt() {
        builder.failurePolicy(policy -> policy.startupReadinessDelay(ofSeconds(10)));
        start();
        assertThat(runtime.status().activeWindowEndsAt())
                .isEqualTo(clock.instant().plusSeconds(10));
        seconds(9);
        assertThat(probes()).isEqualTo("STARTED live unready startup-warmup");
        seconds(1);
        assertThat(probes()).isEqualTo("STARTED live ready");

        runtime.restart();
        assertThat(probes()).isEqualTo("STARTED live unready startup-warmup");
        runtime.stop();
        seconds(60);
        assertThat(probes()).isEqualTo("STOPPED live unready");
        assertThat(events()).containsOnlyOnce("warmup_ended");
    }

    @ParameterizedTest
    @CsvSource({"5, dead", "0, live"})
    void livenessEndsWithTheGracePeriodIfThereIsOne(int grace, String later) {
        builder.failurePolicy(policy -> policy.shutdownLivenessGracePeriod(ofSeconds(grace)));
        start();
        module("b").onStop = context -> hang();
        CompletableFuture<Void> stopping = begin(runtime::stop);
        seconds(4);
        assertThat(probes()).isEqualTo("STOPPING live unready shutdown-drain");
        seconds(1);
        assertThat(probes()).isEqualTo("STOPPING " + later + " unready shutdown-drain");
        release.countDown();
        stopping.join();
        assertThat(probes()).isEqualTo("STOPPED live unready");
    }

    private void captureOnly() {
        builder.failurePolicy(policy -> policy.startupFailureBehavior(StartupFailureBehavior.CAPTURE_ONLY));
    }
}
