package dev.engineruntime;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StrategyTest extends RuntimeFixture {

    @ParameterizedTest
    @CsvSource({
        "ONE_FOR_ONE,  -b [1s] +b",
        "ONE_FOR_ALL,  -d -c -b -a [1s] +a +b +c +d",
        "REST_FOR_ONE, -d -c -b [1s] +b +c +d",
        "DEPENDENTS,   -d -b [1s] +b +d"
    })
    void eachStrategyRestartsItsScopeAndChargesOnlyTheCulprit(RestartStrategy strategy, String expected) {
        builder.supervision(root -> root.strategy(strategy));
        declare("a", "b", "c");
        declare("d", options -> options.dependsOn("b"));
        start();
        assertThat(afterCrashOf("b")).isEqualTo(expected);
        assertThat(runtime.status().modules())
                .extracting(ModuleStatus::consecutiveFailures)
                .containsExactly(0, 1, 0, 0);
        assertThat(runtime.status().modules())
                .extracting(ModuleStatus::restartCount)
                .containsExactly(0L, 1L, 0L, 0L);
        assertThat(runtime.timeline())
                .filteredOn(event -> event.type().equals("restart_plan"))
                .singleElement()
                .satisfies(plan -> assertThat(plan.details())
                        .isEqualTo(Map.of(
                                "strategy",
                                strategy.name(),
                                "group",
                                "root",
                                "delay",
                                "PT1S",
                                "scope",
                                List.of(expected.substring(expected.indexOf('+') + 1)
                                        .split(" \\+")))));
    }

    @Test
    void theModuleBeatsItsGroupWhichBeatsItsParentAndAGroupIncludesItsChildren() {
        builder.group("outer", group -> group.strategy(RestartStrategy.ONE_FOR_ALL))
                .group("inner", group -> group.parent("outer"));
        declare("a", options -> options.tags("outer", "unrelated"));
        declare("b", options -> options.tags("inner"));
        declare("c", options -> options.tags("inner").strategy(RestartStrategy.ONE_FOR_ONE));
        declare("d");
        start();
        assertThat(afterCrashOf("a")).isEqualTo("-c -b -a [1s] +a +b +c");
        assertThat(afterCrashOf("b")).isEqualTo("-c -b [1s] +b +c");
        assertThat(afterCrashOf("c")).isEqualTo("-c [1s] +c");
        assertThat(afterCrashOf("d")).isEqualTo("-d [1s] +d");
    }

    @Test
    void aSecondCrashJoinsTheRestartUncharged() {
        builder.supervision(root -> root.strategy(RestartStrategy.ONE_FOR_ALL).budget(1, ofMinutes(1)));
        declare("a", "b", "c");
        start();
        module("c").onStop = context -> module("a").context.fail(new IOException("me too"));
        assertThat(afterCrashOf("b")).isEqualTo("-c -b -a [1s] +a +b +c");
        assertThat(status("a").consecutiveFailures()).isZero();
        assertThat(status("a").lastFailure().message()).isEqualTo("me too");
    }

    @Test
    void aStartThatFailsDuringAScopeRestartIsANewIncident() {
        builder.supervision(root -> root.strategy(RestartStrategy.ONE_FOR_ALL));
        declare("a", "b", "c");
        start();
        module("b").failingStarts = 1;
        assertThat(afterCrashOf("c")).isEqualTo("-c -b -a [1s] +a +b! -b -a [1s] +a +b +c");
        assertThat(status("b").consecutiveFailures()).isOne();
    }

    @Test
    void aScopeRestartRevivesNothingThatIsMeantToBeDown() {
        builder.group("g", group -> group.strategy(RestartStrategy.ONE_FOR_ALL))
                .defaults(options -> options.tags("g").required(false));
        declare("stopped", "quarantined");
        declare("completed", options -> options.restart(RestartPolicy.ON_FAILURE));
        declare("temporary", options -> options.restart(RestartPolicy.NEVER));
        declare("a");
        start();
        runtime.stopModule("stopped");
        runtime.quarantineModule("quarantined");
        complete("completed");
        trace();
        assertThat(afterCrashOf("a")).isEqualTo("-a -temporary [1s] +a");
    }

    @Test
    void aScopeRestartDoesNotCutALongerBackoffShort() {
        builder.supervision(root -> root.strategy(RestartStrategy.ONE_FOR_ALL));
        declare("a");
        declare(
                "slow",
                options -> options.required(false)
                        .strategy(RestartStrategy.ONE_FOR_ONE)
                        .backoffInitial(ofSeconds(8)));
        start();
        crash("slow");
        assertThat(afterCrashOf("a")).isEqualTo("-slow -a [1s] +a [7s] +slow");
    }

    @Test
    void aModuleWaitsForADependencyThatIsDown() {
        declare("a", options -> options.backoffInitial(ofSeconds(5)));
        declare("b", options -> options.dependsOn("a"));
        start();
        crash("a");
        assertThat(afterCrashOf("b")).isEqualTo("-a -b [5s] +a +b");
    }

    @Test
    void aSlowRestartDelaysNoOther() {
        declare("a", "b");
        start();
        module("a").onStart = context -> context.sleep(ofSeconds(50));
        crash("a");
        seconds(1);
        trace();
        assertThat(afterCrashOf("b")).isEqualTo("-b [1s] +b");
    }

    private String afterCrashOf(String id) {
        crash(id);
        seconds(10);
        return trace();
    }
}
