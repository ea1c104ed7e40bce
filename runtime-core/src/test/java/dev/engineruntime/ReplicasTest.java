package dev.engineruntime;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReplicasTest extends RuntimeFixture {

    private final AtomicInteger made = new AtomicInteger();
    private final AtomicInteger closed = new AtomicInteger();

    @Test
    void eachStartTakesAFreshInstanceAndTheStreakOutlivesThem() {
        role(2, options -> {});
        start();
        assertThat(List.of(crashAndRecover("w-0"), crashAndRecover("w-1"), crashAndRecover("w-0")))
                .containsExactly(1.0, 2.0, 4.0);
        assertThat(made).hasValue(5);
        assertThat(closed).hasValue(3);
        runtime.stop();
        assertThat(closed).hasValue(5);
    }

    @Test
    void aSiblingThatFailsDuringTheCoolDownWaitsForTheSameDeadlineUncharged() {
        role(3, options -> options.backoffInitial(ofSeconds(10)));
        start();
        crash("w-0");
        seconds(4);
        crash("w-1");
        assertThat(status("w-1").nextRestartAt()).isEqualTo(status("w-0").nextRestartAt());
        assertThat(status("w-1").consecutiveFailures()).isOne();
        assertThat(probes()).isEqualTo("STARTED live ready");
        assertThat(runtime.admit("w")).isEqualTo(Admission.ADMITTED);
        assertThat(runtime.admit("w-1")).isEqualTo(Admission.ENGINE_UNHEALTHY);
        seconds(6);
        assertThat(trace()).matches("-w-0 \\[4s] -w-1 \\[6s] \\+w-[01] \\+w-[01]");
    }

    @Test
    void theRuntimeFailsOnlyWhenTheRoleHasGivenUpAndNoneIsLeft() {
        role(2, options -> options.maxRestarts(1));
        start();
        crashAndRecover("w-0");
        crash("w-0");
        seconds(600);
        assertThat(probes()).isEqualTo("STARTED live ready");
        crash("w-1");
        assertThat(probes()).isEqualTo("FAILED dead unready");
        trace();
        runtime.resetModule("w");
        assertThat(trace()).isEqualTo("+w-0 +w-1");
        assertThat(probes()).isEqualTo("STARTED live ready");
    }

    @Test
    void aReplicaThatRestartsItsGroupDuringTheStartBringsBackWhatWasGivenUpOn() {
        builder.group("g", group -> {});
        declare("early", options -> options.required(false).tags("g").maxRestarts(1)).failingStarts = 2;
        role(
                2,
                options -> options.tags("g")
                        .maxRestarts(1)
                        .backoffInitial(ofSeconds(2))
                        .escalation(Escalation.PARENT));
        module("w-0").failingStarts = 2;
        module("w-1").onStart = context -> context.sleep(ofSeconds(10));
        build();
        begin(runtime::start);
        seconds(1);
        assertThat(state("early")).isEqualTo(ModuleState.FAILED);
        seconds(20);
        assertThat(runtime.status().modules()).allMatch(module -> module.state() == ModuleState.RUNNING);
    }

    @Test
    void oneReplicaIsEnoughToStart() {
        role(2, options -> {});
        module("w-0").failingStarts = 1;
        start();
        assertThat(probes()).isEqualTo("STARTED live ready");
        seconds(1);
        assertThat(trace()).isEqualTo("[1s] +w-0");
    }

    @Test
    void noReplicaStartingFollowsThePolicyAndLeavesNoInstanceOpen() {
        role(2, options -> {});
        builder.replicas("later", 1, Instance::new, options -> {});
        module("w-0").failingStarts = 1;
        module("w-1").failingStarts = 1;
        build();
        assertThatThrownBy(runtime::start).hasMessageContaining("'w-1'");
        assertThat(closed).hasValue(3);
        assertThat(made).hasValue(3);
    }

    @Test
    void aRetryThatIsUnderWayDoesNotCarryTheStart() {
        role(2, options -> {});
        Stream.of("w-0", "w-1")
                .forEach(id -> module(id).onStart = context -> {
                    context.sleep(ofSeconds(2));
                    throw new IOException("connect timed out");
                });
        build();
        CompletableFuture<Void> starting = begin(runtime::start);
        seconds(4);
        assertThatThrownBy(starting::join).hasMessageContaining("'w-1'");
    }

    @Test
    void closingDestroysAnInstanceWhoseStopThrows() {
        role(1, options -> {});
        start();
        module("w-0").onStop = throwing("busy");
        runtime.close();
        assertThat(closed).hasValue(1);
        assertThat(runtime.status().state()).isEqualTo(RuntimeState.FAILED);
    }

    @Test
    void aCloseThatJoinsAStopDestroysAnInstanceWhoseStopHasAlreadyThrown() {
        declare("slow", options -> {}).onStop = context -> hang();
        role(1, options -> {});
        start();
        module("w-0").onStop = throwing("busy");
        begin(runtime::stop);
        assertThat(closed).hasValue(0);
        Thread closer = new Thread(runtime::close);
        closer.start();
        await().until(() -> closer.getState() == Thread.State.TIMED_WAITING);
        release.countDown();
        await().until(() -> !closer.isAlive());
        assertThat(closed).hasValue(1);
    }

    @Test
    void stoppingOneReplicaLeavesTheRolesDependentsUp() {
        role(2, options -> {});
        declare("api", options -> options.dependsOn("w"));
        start();
        runtime.stopModule("w-0");
        runtime.stopModule("w-1");
        assertThat(trace()).isEqualTo("-w-0 -api -w-1");
    }

    private void role(int replicas, Consumer<ModuleOptions> options) {
        builder.replicas("w", replicas, Instance::new, options);
    }

    private final class Instance extends Scripted implements AutoCloseable {

        Instance() {
            made.incrementAndGet();
        }

        @Override
        public void close() {
            closed.incrementAndGet();
        }
    }
}
