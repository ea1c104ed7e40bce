package dev.engineruntime;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.CommandRefusedException.Reason;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TasksAndTimeoutsTest extends RuntimeFixture {

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aLastWorkerThatFailsAtOnceIsAlwaysSupervised(boolean byThrowing) {
        builder.module(
                "relay",
                EngineModule.worker(
                        byThrowing ? throwing("first pass") : context -> context.fail(new IOException("first pass"))));
        for (int round = 0; round < 500; round++) {
            start();
            assertThat(status("relay").lastFailure().phase()).isEqualTo(EngineFailure.Phase.RUN);
            assertThat(state("relay")).isEqualTo(ModuleState.CRASH_LOOP_BACKOFF);
            runtime.close();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"INITIALIZE", "START"})
    void aHookIsInterruptedAtTheStartTimeout(EngineFailure.Phase phase) {
        Scripted module = declare("a", options -> options.startTimeout(ofSeconds(5)));
        ModuleTask slow = context -> hang();
        module.onInitialize = phase == EngineFailure.Phase.INITIALIZE ? slow : module.onInitialize;
        module.onStart = slow;
        build();
        CompletableFuture<Void> starting = begin(runtime::start);
        seconds(5);

        assertThatThrownBy(starting::join).hasMessageContaining("start-timeout of 5s");
        assertThat(runtime.status().lastFailure())
                .extracting(EngineFailure::phase, EngineFailure::kind)
                .containsExactly(phase, EngineFailure.Kind.TIMED_OUT);
        assertThat(trace()).isEqualTo(phase == EngineFailure.Phase.START ? "+a [5s] -a" : "");
    }

    @Test
    void aSleepingTaskEndsAtOnceAndTheHookFollowsIt() {
        declare("a", options -> {}).onStart = context -> context.run("loop", task -> {
            while (task.sleep(ofSeconds(60))) {
                record(Thread.currentThread().getName());
            }
            record("stopping=" + task.isStopping());
        });
        start();
        seconds(60);
        runtime.stop();
        assertThat(trace()).isEqualTo("[60s] engine-a-loop stopping=true -a");
    }

    @Test
    void aBlockedTaskIsInterruptedAfterItsPatienceAndWhatItThrowsIsNoFailure() {
        declare("a", options -> options.interruptAfter(ofSeconds(3))).onStart =
                context -> context.run("blocked", task -> hang());
        start();
        CompletableFuture<Void> stopping = begin(runtime::stop);
        seconds(3);
        stopping.join();
        assertThat(trace()).isEqualTo("[3s] -a");
        assertThat(status("a").lastFailure()).isNull();
    }

    @Test
    void theStopHookCanFreeATaskThatIgnoresInterrupts() {
        Scripted module = declare("a", options -> {});
        module.onStart = context -> context.run("socket", task -> hangDeaf());
        module.onStop = context -> release.countDown();
        start();
        CompletableFuture<Void> stopping = begin(runtime::stop);
        seconds(2);
        stopping.join();
        assertThat(probes()).isEqualTo("STOPPED live unready");
    }

    @Test
    void aThreadThatOutlivesTheStopTimeoutIsStuckAndGetsNoSecondCopy() {
        AtomicBoolean daemon = new AtomicBoolean();
        declare("a");
        declare("b", options -> {}).onStart = context -> context.run("deaf", task -> {
            daemon.set(Thread.currentThread().isDaemon());
            hangDeaf();
        });
        start();
        CompletableFuture<Void> restarting = begin(runtime::restart);
        seconds(10);
        restarting.join();
        assertThat(trace()).isEqualTo("[2s] -b [8s] -a");
        assertThat(state("b")).isEqualTo(ModuleState.STUCK);
        assertThat(runtime.status().lastFailure().message()).contains("engine-b-deaf");
        assertThat(daemon).isTrue();
        assertRefused(runtime::restart, Reason.STOP_UNRESOLVED);

        releaseAndAwait("b", ModuleState.STOPPED);
        module("b").onStart = context -> {};
        runtime.stop();
        runtime.restart();
        assertThat(trace()).isEqualTo("+a +b");
    }

    @Test
    void aRequiredModuleThatGetsStuckInACrashFailsTheRuntime() {
        declare("a", options -> {}).onStart = context -> context.run("deaf", task -> hangDeaf());
        start();
        crash("a");
        seconds(600);
        assertThat(trace()).isEqualTo("[2s] -a");
        assertThat(probes()).isEqualTo("FAILED dead unready");
        assertRefused(() -> runtime.resetModule("a"), Reason.STOP_UNRESOLVED);

        releaseAndAwait("a", ModuleState.FAILED);
        module("a").onStart = context -> {};
        runtime.resetModule("a");
        assertThat(probes()).isEqualTo("STARTED live ready");
    }

    @Test
    void aOneOffTaskEndsTheRunOnlyByFailing() {
        declare("a");
        start();
        module("a").context.runOnce("fine", context -> record("once"));
        assertThat(trace()).isEqualTo("once");
        module("a").context.runOnce("bad", throwing("lost"));
        assertThat(trace()).isEqualTo("-a");
        assertThat(status("a").lastFailure())
                .extracting(EngineFailure::phase, EngineFailure::message)
                .containsExactly(EngineFailure.Phase.RUN, "lost");
    }

    @ParameterizedTest
    @ValueSource(strings = {"throws", "sleeps", "returns"})
    void anInterruptThatNobodyAskedForIsAFailure(String how) {
        declare("a", options -> options.restart(RestartPolicy.ON_FAILURE));
        start();
        module("a").context.run("task", context -> {
            Thread.currentThread().interrupt();
            if (how.equals("throws")) {
                hang();
            } else if (how.equals("sleeps")) {
                context.sleep(ofSeconds(1));
            }
        });
        settle();
        assertThat(status("a").lastFailure().exceptionType()).isEqualTo("java.lang.InterruptedException");
        assertThat(state("a")).isEqualTo(ModuleState.CRASH_LOOP_BACKOFF);
    }

    @Test
    void anEarlierRunsContextHasNoEffect() {
        declare("a");
        start();
        ModuleContext earlier = module("a").context;
        crashAndRecover("a");
        trace();
        earlier.fail(new IOException("late"));
        earlier.run("late", context -> record("ran"));
        assertThat(trace()).isEmpty();
        assertThat(earlier.isStopping()).isTrue();
        assertThat(status("a").consecutiveFailures()).isOne();
    }

    @Test
    void aStopTimeoutCountsEvenIfTheThreadEndsBeforeTheOtherModulesHave() {
        declare("a", options -> {}).onStop = context -> await().until(() -> state("b") != ModuleState.STUCK);
        declare("b", options -> {}).onStop = context -> catchThrowable(this::hang);
        start();
        CompletableFuture<Void> stopping = begin(runtime::stop);
        seconds(10);
        stopping.join();
        assertThat(probes()).isEqualTo("FAILED dead unready");
        assertRefused(runtime::start, Reason.STOP_UNRESOLVED);
    }

    @Test
    void theContextOfInitializeCanFailEveryRunOfItsInstance() {
        AtomicReference<ModuleContext> kept = new AtomicReference<>();
        declare("a", options -> {}).onInitialize = kept::set;
        start();
        crashAndRecover("a");
        kept.get().fail(new IOException("from a callback"));
        settle();
        assertThat(status("a").lastFailure().message()).isEqualTo("from a callback");
    }

    @Test
    void initializeCannotRunTasks() {
        declare("a", options -> {}).onInitialize = context -> context.run("early", task -> {});
        build();
        assertThatThrownBy(runtime::start).hasMessageContaining("cannot run a task in initialize");
    }

    @Test
    void aTaskMayStopItsOwnRuntime() {
        declare("a");
        start();
        module("a").context.run("quitter", context -> runtime.stop());
        settle();
        seconds(2);
        assertThat(probes()).isEqualTo("STOPPED live unready");
    }

    @Test
    void aCommandOnTheTestsOwnThreadDoesNotWaitForEverOnTheManualClock() {
        declare("a", options -> options.interruptAfter(ofMillis(100))).onStart =
                context -> context.run("blocked", task -> hang());
        start();
        runtime.stop();
        // The clock then moves by itself, and may be a step further when the hook runs.
        assertThat(trace()).matches("\\[[\\d.]+m?s] -a");
        assertThat(clock.nanoTime()).isGreaterThanOrEqualTo(ofMillis(100).toNanos());
    }

    @Test
    void anExceptionThatCannotDescribeItselfStillCounts() {
        declare("a");
        start();
        crash("a", new RuntimeException() {
            @Override
            public String getMessage() {
                throw new NoClassDefFoundError();
            }
        });
        assertThat(state("a")).isEqualTo(ModuleState.CRASH_LOOP_BACKOFF);
    }
}
