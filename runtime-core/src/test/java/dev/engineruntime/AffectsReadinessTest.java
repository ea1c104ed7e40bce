package dev.engineruntime;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AffectsReadinessTest extends RuntimeFixture {

    @Test
    void itsRestartsMoveNeitherReadinessNorTheWindow() {
        declare("relay", options -> options.affectsReadiness(false));
        start();
        crash("relay");
        assertThat(state("relay")).isEqualTo(ModuleState.CRASH_LOOP_BACKOFF);
        assertThat(probes()).isEqualTo("STARTED live ready");
        assertThat(runtime.admit("relay")).isEqualTo(Admission.ENGINE_UNHEALTHY);
    }

    @Test
    void itsLongerBackoffDoesNotLengthenTheWindowOfAnother() {
        builder.defaults(options -> options.affectsReadiness(false));
        declare("relay", options -> options.backoffInitial(ofSeconds(20)));
        declare("store", options -> options.affectsReadiness(true));
        start();
        crash("relay");
        crash("store");
        assertThat(probes()).isEqualTo("STARTED live unready restart-backoff");
        assertThat(runtime.status().activeWindowEndsAt())
                .isEqualTo(clock.instant().plusSeconds(1));
    }

    @Test
    void anUnavailableCheckLeavesTheRuntimeReady() {
        class Away extends Scripted implements CheckedModule {
            @Override
            public ModuleHealth check() {
                return ModuleHealth.unavailable("no route");
            }
        }
        builder.module("relay", new Away(), options -> options.affectsReadiness(false));
        start();
        assertThat(status("relay").health().status()).isEqualTo(ModuleHealth.Status.UNAVAILABLE);
        assertThat(probes()).isEqualTo("STARTED live ready");
    }

    @Test
    void itStillFailsTheStart() {
        declare("relay", options -> options.affectsReadiness(false)).failingStarts = 1;
        build();
        assertThatThrownBy(runtime::start).isInstanceOf(ModuleFailedException.class);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void itStillEndsLivenessWhenItIsStuckOrGivenUpOn(boolean stuck) {
        declare("relay", options -> options.affectsReadiness(false).maxRestarts(1));
        start();
        module("relay").failingStarts = 1;
        module("relay").onStop = stuck ? context -> hangDeaf() : context -> {};
        crash("relay");
        seconds(10);
        assertThat(state("relay")).isEqualTo(stuck ? ModuleState.STUCK : ModuleState.FAILED);
        assertThat(probes()).isEqualTo("FAILED dead unready");
    }

    @Test
    void anOptionalModuleNeverMovesReadiness() {
        declare("cache", options -> options.required(false).affectsReadiness(true));
        start();
        crash("cache");
        assertThat(probes()).isEqualTo("STARTED live ready");
    }
}
