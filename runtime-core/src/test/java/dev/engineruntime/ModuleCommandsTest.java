package dev.engineruntime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.engineruntime.CommandRefusedException.Reason;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ModuleCommandsTest extends RuntimeFixture {

    @Test
    void anIdInTheSpellingOfYamlIsRefusedWithTheRightOne() {
        declare("outboxRelay");
        start();
        assertThatThrownBy(() -> runtime.restartModule("outbox-relay"))
                .hasMessage("There is no module 'outbox-relay'. Its id is spelled 'outboxRelay'.");
    }

    @BeforeEach
    void aSmallTree() {
        declare("a");
        declare("b", options -> options.dependsOn("a"));
        declare("c", options -> options.dependsOn("a"));
        declare("d", options -> options.dependsOn("b"));
        declare("other");
        start();
    }

    @Test
    void stopTakesDependentsDownFirstAndStartBringsJustThoseBack() {
        runtime.stopModule("c");
        runtime.stopModule("a");
        seconds(600);
        assertThat(trace()).isEqualTo("-c -d -b -a");
        assertThat(probes()).isEqualTo("STARTED live unready");
        assertRefused(() -> runtime.startModule("d"), Reason.DEPENDENCY_DOWN);

        runtime.startModule("a");
        assertThat(trace()).isEqualTo("+a +b +d");
    }

    @Test
    void dependentsComeBackFromBehindAModuleThatHasCompleted() {
        runtime.close();
        declare("job", options -> options.dependsOn("other").restart(RestartPolicy.ON_FAILURE));
        declare("api", options -> options.dependsOn("job"));
        start();
        complete("job");
        runtime.stopModule("other");
        runtime.startModule("other");
        assertThat(trace()).isEqualTo("-job -api -other +other +api");
    }

    @Test
    void restartCostsNothing() {
        crashAndRecover("b");
        trace();
        runtime.restartModule("b");
        assertThat(trace()).isEqualTo("-d -b +b +d");
        assertThat(status("b"))
                .extracting(ModuleStatus::consecutiveFailures, ModuleStatus::restartCount)
                .containsExactly(1, 1L);
        assertThat(runtime.status().restartCount()).isZero();
    }

    @Test
    void aStopBeatsAPendingRestartAndEndsTheStreak() {
        crash("other");
        runtime.stopModule("other");
        seconds(600);
        assertThat(trace()).isEqualTo("-other");
        assertThat(status("other").consecutiveFailures()).isZero();
    }

    @Test
    void aStartBeatsAPendingRestartAndItsTimerIsVoid() {
        crash("other");
        runtime.startModule("other");
        runtime.startModule("other");
        seconds(600);
        assertThat(trace()).isEqualTo("-other +other");
    }

    @Test
    void onlyAResetEndsAQuarantine() {
        runtime.quarantineModule("b");
        assertThat(probes()).isEqualTo("STARTED live unready");
        runtime.stopModule("b");
        assertRefused(() -> runtime.startModule("b"), Reason.QUARANTINED);
        assertRefused(() -> runtime.restartModule("b"), Reason.QUARANTINED);
        runtime.restart();
        assertThat(trace()).isEqualTo("-d -b -other -c -a +a +c +other");
        runtime.resetModule("b");
        assertThat(trace()).isEqualTo("+b +d");
    }

    @Test
    void commandsNeedAKnownModuleAndARunningEngine() {
        assertRefused(() -> runtime.stopModule("nobody"), Reason.UNKNOWN_MODULE);
        runtime.stop();
        assertRefused(() -> runtime.startModule("a"), Reason.NOT_RUNNING);
        assertThat(events()).endsWith("command", "command_refused");
    }
}
