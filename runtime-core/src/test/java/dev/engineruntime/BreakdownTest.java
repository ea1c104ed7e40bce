package dev.engineruntime;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A loop that throws or stands still. */
class BreakdownTest extends RealTimeFixture {

    @Test
    void aDefectEndsBothProbesFailsEveryCommandAndIsLogged() {
        builder.module("slow", new Traced() {
            @Override
            public void stop(ModuleContext context) throws Exception {
                super.stop(context);
                release.join();
            }
        });
        start();
        CompletableFuture<Void> waiting = async(() -> runtime.stopModule("slow"));
        eventually(() -> assertThat(trace).contains("-slow"));

        breakTheEngine();

        assertThat(runtime.status())
                .extracting(EngineStatus::state, EngineStatus::ready, EngineStatus::canRestart)
                .containsExactly(RuntimeState.FAILED, false, false);
        assertThat(runtime.admit("slow")).isEqualTo(Admission.ENGINE_UNHEALTHY);
        assertThat(List.of(catchThrowable(waiting::join).getCause(), catchThrowable(runtime::restart)))
                .allSatisfy(thrown -> assertThat(
                                ((CommandRefusedException) thrown).reason().code())
                        .isEqualTo("engine-broken"));
        eventually(() -> assertThat(log.text())
                .contains("ERROR The engine is broken", "TrappedClock")
                .doesNotContain("hunter2"));
    }

    @Test
    void withNoModulesADefectIsOnlyLogged() {
        start();
        clock.throwAtNextReader();
        catchThrowable(runtime::start);
        eventually(() -> assertThat(log.text()).contains("ERROR The engine is broken"));
        assertThat(runtime.status())
                .extracting(EngineStatus::live, EngineStatus::ready)
                .containsOnly(true);
    }

    @Test
    void aStallEndsLivenessUntilTheLoopMovesAndItsStackIsLogged() {
        declare("a");
        builder.stallTimeout(ofMillis(200));
        start();
        clock.holdNextReader();
        async(() -> crash("a"));

        eventually(() -> assertThat(runtime.status().live()).isFalse());
        eventually(
                () -> assertThat(log.text()).contains("ERROR The engine has stalled", "200ms", "TrappedClock.instant"));

        clock.release();
        awaitRestarts("a", 1);
        eventually(() -> assertThat(runtime.status().live()).isTrue());
    }

    @Test
    void withNoModulesAStallIsOnlyLogged() {
        builder.stallTimeout(ofMillis(100));
        start();
        clock.holdNextReader();
        eventually(() -> assertThat(log.text()).contains("ERROR The engine has stalled"));
        assertThat(runtime.status().live()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCloseWithoutTheLoopStillStopsEachModuleInReverse(boolean stalled) {
        class Made extends Traced implements AutoCloseable {
            @Override
            public void close() {
                trace.add("closed");
            }
        }
        builder.defaults(options -> options.stopTimeout(ofSeconds(2)));
        builder.replicas("r", 1, Made::new, options -> {});
        builder.module("hangs", new Traced() {
            @Override
            public void stop(ModuleContext context) throws Exception {
                super.stop(context);
                release.join();
            }
        });
        builder.module("throws", new Traced() {
            @Override
            public void stop(ModuleContext context) throws Exception {
                super.stop(context);
                throw new IOException("no goodbye");
            }
        });
        builder.module("sleeper", EngineModule.worker(context -> {
            trace.add("asleep");
            trace.add("slept " + context.sleep(ofDays(1)));
        }));
        runtime = builder.build();
        runtime.start();
        eventually(() -> assertThat(trace).contains("asleep"));
        trace.clear();
        if (stalled) {
            CompletableFuture<Void> caught = clock.holdNextReader();
            async(() -> crash("throws"));
            caught.join();
        } else {
            breakTheEngine();
        }

        runtime.close();

        assertThat(trace).containsExactly("slept false", "-throws", "-hangs", "-r-0", "closed");
        eventually(() ->
                assertThat(log.text()).contains("The engine is broken", "no goodbye", "'hangs' did not stop in time"));
        clock.release();
        release.complete(null);
        runtime.close();
        eventually(() -> assertThat(clock.readers).noneMatch(Thread::isAlive));
        assertThat(trace).as("after the loop has come back").hasSize(5);
    }

    @Test
    void aResultThatIsQueuedBeatsItsTimeout() throws InterruptedException {
        Duration timeout = ofSeconds(2);
        CompletableFuture<Thread> hook = new CompletableFuture<>();
        builder.module(
                "a",
                new Traced() {
                    @Override
                    public void stop(ModuleContext context) {
                        // The loop is caught while this hook runs, and stays so until its timeout is long past.
                        CompletableFuture<Void> caught = clock.holdNextReader();
                        async(() -> crash("other"));
                        caught.join();
                        hook.complete(Thread.currentThread());
                    }
                },
                options -> options.stopTimeout(timeout));
        declare("other");
        start();
        CompletableFuture<Void> stopped = async(() -> runtime.stopModule("a"));
        Thread thread = hook.join();
        eventually(() -> assertThat(thread.getName()).isEqualTo("engine-idle"));
        Thread.sleep(timeout.toMillis());

        clock.release();

        stopped.join();
        assertThat(runtime.status().module("a").lastFailure()).isNull();
    }

    private void breakTheEngine() {
        clock.throwAtNextReader();
        // Any decision will do, and this one changes nothing.
        catchThrowable(runtime::start);
        eventually(() -> assertThat(runtime.status().live()).isFalse());
    }
}
