package dev.engineruntime;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.CommandRefusedException.Reason;
import java.lang.ref.WeakReference;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DynamicModulesTest extends RuntimeFixture {

    @Test
    void areOffByDefault() {
        start();
        assertRefused(() -> runtime.addModule("t", module("t")), Reason.DYNAMIC_DISABLED);
        assertThat(runtime.admit("t", Scripted::new)).isEqualTo(Admission.ENGINE_STOPPED);
    }

    @Test
    void anAddedModuleIsOptionalSupervisedAndStoppedFirst() {
        builder.dynamicModules(5);
        declare("a");
        start();
        runtime.addModule("t", module("t"));
        crash("t");
        assertThat(probes()).isEqualTo("STARTED live ready");
        seconds(1);
        runtime.stop();
        assertThat(trace()).isEqualTo("+t -t [1s] +t -t -a");
    }

    @Test
    void refusalsAreTypedAndChangeNothing() {
        builder.dynamicModules(2);
        declare("a");
        start();
        runtime.addModule("t", module("t"));
        assertRefused(() -> runtime.addModule("a", module("x")), Reason.DUPLICATE_ID);
        assertThatThrownBy(() -> runtime.addModule("x", module("x"), options -> options.dependsOn("nobody")))
                .hasMessageContaining("x -> nobody");
        assertThatThrownBy(() -> runtime.addModule(
                        "x", module("x"), options -> options.required(true).dependsOn("t")))
                .hasMessageContaining("optional module 't'");
        runtime.addModule("u", module("u"), options -> options.dependsOn("t"));
        assertRefused(() -> runtime.addModule("x", module("x")), Reason.FULL);
        assertRefused(() -> runtime.removeModule("t"), Reason.HAS_DEPENDENTS);
        assertRefused(() -> runtime.removeModule("a"), Reason.NOT_DYNAMIC);
        runtime.removeModule("u");

        module("a").onStop = context -> hang();
        begin(runtime::stop);
        assertRefused(() -> runtime.addModule("x", module("x")), Reason.BUSY);
        assertThat(runtime.status().modules()).extracting(ModuleStatus::id).containsExactly("a", "t");
    }

    @Test
    void removalFreesTheIdItsTimersAndTheModule() {
        builder.dynamicModules(1);
        start();
        EngineModule tenant = new Scripted();
        WeakReference<EngineModule> reference = new WeakReference<>(tenant);
        runtime.addModule("t", tenant);
        tenant = null;
        crash("t");
        module("t").context = null;
        runtime.removeModule("t");
        seconds(600);
        assertThat(trace()).isEqualTo("+t -t");
        await().until(() -> {
            System.gc();
            return reference.get() == null;
        });
        runtime.addModule("t", module("t"));
        assertThat(status("t").lastFailure()).isNull();
    }

    @Test
    void aRestartDoesNotHideARequiredOneThatCannotInitialize() {
        builder.dynamicModules(1);
        start();
        module("t").onInitialize = throwing("no licence");
        runtime.addModule("t", module("t"), options -> options.required(true));
        runtime.restart();
        assertThat(probes()).isEqualTo("FAILED dead unready");
        runtime.removeModule("t");
        assertThat(probes()).isEqualTo("STARTED live ready");
    }

    @Test
    void aRequiredOneFollowsTheFailurePolicyInARestart() {
        builder.dynamicModules(1);
        declare("a");
        start();
        runtime.addModule("t", module("t"), options -> options.required(true));
        module("t").failingStarts = 1;
        assertThatThrownBy(runtime::restart).isInstanceOf(ModuleFailedException.class);
        seconds(600);
        assertThat(trace()).isEqualTo("+t -t -a +a +t! -t -a");
    }

    @Test
    void whatAFactoryMadeIsClosedOnReplacementAndRemovalButNotOnARestart() {
        builder.dynamicModules(1);
        start();
        runtime.admit("t", Closeable::new, options -> options.maxRestarts(1));
        settle();
        crashAndRecover("t");
        crash("t");
        seconds(5);
        assertThat(trace()).isEqualTo("new +t -t [1s] +t -t");
        assertThat(runtime.admit("t", Closeable::new)).isIn(Admission.ENGINE_STARTING, Admission.ADMITTED);
        assertThat(trace()).isEqualTo("closed new +t");
        runtime.restart();
        assertThat(trace()).isEqualTo("-t +t");
        runtime.stopModule("t");
        runtime.removeModule("t");
        assertThat(trace()).isEqualTo("-t closed");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whatAFactoryMadeIsClosedWithTheRuntime(boolean stoppedBefore) {
        builder.dynamicModules(1);
        start();
        runtime.admit("t", Closeable::new);
        settle();
        if (stoppedBefore) {
            runtime.stop();
        }
        runtime.close();
        assertThat(trace()).isEqualTo("new +t -t closed");
    }

    @Test
    void aStartDoesNotHideARequiredOneThatGotStuckInItsRemoval() {
        builder.dynamicModules(1);
        start();
        class NeverCloses extends Scripted implements AutoCloseable {
            @Override
            public void close() {
                hangDeaf();
            }
        }
        runtime.admit("t", NeverCloses::new, options -> options.required(true));
        settle();
        runtime.stop();
        CompletableFuture<Void> removal = async(() -> runtime.removeModule("t"));
        await().until(() -> state("t") == ModuleState.STOPPING);
        seconds(10);
        assertThatThrownBy(removal::join).hasMessageContaining("is stuck");
        runtime.start();
        assertThat(probes()).isEqualTo("FAILED dead unready");
    }

    @Test
    void anInstanceThatWasHandedInIsTheCallersToClose() {
        builder.dynamicModules(1);
        start();
        runtime.addModule("t", new Closeable());
        runtime.restart();
        runtime.removeModule("t");
        assertThat(trace()).isEqualTo("new +t -t +t -t");
    }

    @Test
    void aModulesStartMayAddOthers() {
        builder.dynamicModules(5);
        declare("tenants", options -> {}).onStart =
                context -> runtime.addModule("t", module("t"), options -> options.dependsOn("tenants"));
        build();
        runtime.start();
        assertThat(trace()).isEqualTo("+tenants +t");
    }

    @Test
    void racingCallersProvisionOnce() {
        builder.dynamicModules(5);
        start();
        AtomicInteger made = new AtomicInteger();
        CyclicBarrier together = new CyclicBarrier(16);
        IntStream.range(0, 16)
                .mapToObj(i -> async(() -> {
                    assertThatCode(together::await).doesNotThrowAnyException();
                    assertThat(runtime.admit("t", () -> {
                                made.incrementAndGet();
                                return module("t");
                            }))
                            .isIn(Admission.ENGINE_STARTING, Admission.ADMITTED);
                }))
                .toList()
                .forEach(CompletableFuture::join);
        assertThat(trace()).isEqualTo("+t");
        assertThat(made).hasValue(1);
        assertThat(runtime.admit("t")).isEqualTo(Admission.ADMITTED);
    }

    @Test
    void replacementsArePacedByTheBackoff() {
        builder.dynamicModules(5);
        start();
        module("t").failingStarts = 3;
        for (int asked = 0; asked < 100; asked++) {
            runtime.admit("t", Scripted::new, options -> options.restart(RestartPolicy.NEVER));
            clock.advance(ofMillis(100));
        }
        assertThat(trace()).isEqualTo("+t! -t [1s] +t! -t [2s] +t! -t [4s] +t");
    }

    @Test
    void admissionDoesNotUndoAQuarantine() {
        builder.dynamicModules(5);
        start();
        runtime.addModule("t", module("t"));
        runtime.quarantineModule("t");
        assertThat(runtime.admit("t", Scripted::new)).isEqualTo(Admission.ENGINE_UNHEALTHY);
        seconds(600);
        assertThat(trace()).isEqualTo("+t -t");
    }

    @Test
    void admissionFollowsTheRuntimeAndTheModule() {
        builder.failurePolicy(policy -> policy.startupReadinessDelay(ofSeconds(1)));
        declare("a", "b");
        build();
        assertThat(runtime.admit("a").reason()).isEqualTo("engine_starting");
        runtime.start();
        assertThat(runtime.admit("a").reason()).isEqualTo("engine_starting");
        seconds(1);
        assertThat(runtime.admit("a").admitted()).isTrue();
        crash("a");
        assertThat(runtime.admit("a").reason()).isEqualTo("engine_unhealthy");
        runtime.stopModule("a");
        assertThat(runtime.admit("a").reason()).isEqualTo("engine_stopped");
        assertRefused(() -> runtime.admit("nobody"), Reason.UNKNOWN_MODULE);
        module("b").onStop = context -> hang();
        begin(runtime::stop);
        assertThat(runtime.admit("b").reason()).isEqualTo("engine_draining");
    }

    private final class Closeable extends Scripted implements AutoCloseable {

        Closeable() {
            record("new");
        }

        @Override
        public void close() {
            record("closed");
        }
    }
}
