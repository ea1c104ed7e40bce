package dev.engineruntime;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EscalationTest extends RuntimeFixture {

    @Test
    void theRootsBudgetQuarantinesTheScopeAndOneResetReleasesIt() {
        builder.supervision(root -> root.strategy(RestartStrategy.REST_FOR_ONE).budget(1, ofMinutes(1)));
        declare("a", "b", "c");
        start();
        crashAndRecover("c");
        trace();
        crash("b");
        seconds(600);
        assertThat(trace()).isEqualTo("-c -b");
        assertThat(runtime.status().modules())
                .extracting(ModuleStatus::state)
                .containsExactly(ModuleState.RUNNING, ModuleState.QUARANTINED, ModuleState.QUARANTINED);
        assertThat(runtime.status().lastFailure().moduleId()).isEqualTo("b");

        runtime.resetModule("b");
        assertThat(trace()).isEqualTo("+b +c");
        assertThat(probes()).isEqualTo("STARTED live ready");
    }

    @Test
    void aGroupsBudgetRestartsItByItsParentsStrategyWithStreaksCleared() {
        builder.supervision(root -> root.strategy(RestartStrategy.REST_FOR_ONE));
        builder.group("g", group -> group.strategy(RestartStrategy.ONE_FOR_ONE).budget(2, ofMinutes(1)));
        declare("before");
        declare("a", options -> options.tags("g"));
        declare("b", options -> options.tags("g"));
        declare("after");
        start();
        crashAndRecover("a");
        crashAndRecover("b");
        trace();
        crashAndRecover("b");
        assertThat(trace()).isEqualTo("-after -b -a [1s] +a +b +after");
        assertThat(runtime.status().modules()).allMatch(module -> module.consecutiveFailures() == 0);
        assertThat(events()).contains("escalated");
    }

    @Test
    void aParentRestartIsPaidFromTheParentsBudget() {
        builder.supervision(root -> root.budget(1, ofHours(1))).group("g", group -> group.budget(1, ofHours(1)));
        declare("a", options -> options.tags("g"));
        declare("b", options -> options.tags("g"));
        start();
        module("a").failingStarts = 100;
        crash("a");
        seconds(600);
        assertThat(trace()).isEqualTo("-a [1s] +a! -b -a [1s] +a! -a +b [1s] +a! -b -a");
        assertThat(runtime.status().modules()).allMatch(module -> module.state() == ModuleState.QUARANTINED);
    }

    @Test
    void escalationBacksOffAndEndsWithoutAnyBudget() {
        builder.group("g", group -> {});
        declare("a", options -> options.tags("g").maxRestarts(1).escalation(Escalation.PARENT));
        start();
        module("a").failingStarts = 1000;
        crash("a");
        clock.advance(ofDays(1));
        assertThat(trace().replace(" +a! -a", ""))
                .isEqualTo("-a [1s] [1s] [1s] [2s] [1s] [4s] [1s] [8s] [1s] [16s] [1s]");
        assertThat(state("a")).isEqualTo(ModuleState.QUARANTINED);
    }

    @Test
    void sustainedHealthForgivesEscalations() {
        builder.group("g", group -> {});
        declare("a", options -> options.tags("g").maxRestarts(1).escalation(Escalation.PARENT));
        start();
        for (int round = 0; round < 10; round++) {
            crashAndRecover("a");
            assertThat(crashAndRecover("a")).isEqualTo(1);
            seconds(60);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"removed", "stopped", "quarantined", "reset", "incurable", "completed"})
    void aCulpritThatIsDealtWithLeavesItsGroupAllItsRestarts(String fate) {
        Consumer<ModuleOptions> escalating = options -> options.required(false)
                .tags("g")
                .restart(RestartPolicy.ON_FAILURE)
                .giveUpOn(SecurityException.class)
                .maxRestarts(1)
                .escalation(Escalation.PARENT);
        builder.group("g", group -> {}).dynamicModules(1);
        declare("a", escalating);
        start();
        runtime.addModule("culprit", module("culprit"), escalating);
        for (int crashes = 0; crashes < 10; crashes++) {
            crashAndRecover("culprit");
        }
        switch (fate) {
            case "removed" -> runtime.removeModule("culprit");
            case "stopped" -> runtime.stopModule("culprit");
            case "quarantined" -> runtime.quarantineModule("culprit");
            case "reset" -> runtime.resetModule("culprit");
            case "incurable" -> crash("culprit", new SecurityException("revoked"));
            default -> {
                complete("culprit");
                seconds(60);
            }
        }
        crashAndRecover("a");
        assertThat(crashAndRecover("a")).isEqualTo(1);
    }

    @Test
    void anOptionalModuleCannotSpendTheBudgetOfARequiredOne() {
        builder.supervision(root -> root.budget(2, ofHours(1)));
        declare("a");
        declare("extra", options -> options.required(false));
        start();
        module("extra").failingStarts = 100;
        crash("extra");
        seconds(60);
        assertThat(state("extra")).isEqualTo(ModuleState.QUARANTINED);
        assertThat(crashAndRecover("a")).isEqualTo(1);
    }

    @Test
    void theModulesOwnEscalationBeatsItsGroups() {
        builder.group("g", group -> group.budget(1, ofMinutes(1)).escalation(Escalation.SHUTDOWN));
        declare("a", options -> options.tags("g").escalation(Escalation.NONE));
        declare("b", options -> options.tags("g"));
        start();
        crashAndRecover("a");
        crash("a");
        assertThat(runtime.status().modules())
                .extracting(ModuleStatus::state)
                .containsExactly(ModuleState.QUARANTINED, ModuleState.RUNNING);
    }

    @Test
    void theManualClockCarriesAShutdownThroughSlowStops() {
        CompletableFuture<EngineFailure> told = new CompletableFuture<>();
        builder.onShutdown(told::complete);
        declare("slow", options -> {}).onStart = context -> context.run("blocked", task -> hang());
        declare("b", options -> options.restart(RestartPolicy.NEVER).escalation(Escalation.SHUTDOWN));
        start();
        crash("b");
        assertThat(runtime.status().state()).isEqualTo(RuntimeState.STOPPING);
        seconds(2);
        assertThat(told).isDone();
    }

    @Test
    void shutdownStopsTheRuntimeAndTellsItsOwner() {
        CompletableFuture<EngineFailure> told = new CompletableFuture<>();
        builder.onShutdown(told::complete);
        declare("a");
        declare("b", options -> options.maxRestarts(1).escalation(Escalation.SHUTDOWN));
        start();
        crashAndRecover("b");
        trace();
        crash("b");
        assertThat(told).as("once the clock is at rest").isDone();
        assertThat(told.join().moduleId()).isEqualTo("b");
        assertThat(trace()).isEqualTo("-b -a");
        assertThat(runtime.status().state()).isEqualTo(RuntimeState.STOPPED);
    }
}
