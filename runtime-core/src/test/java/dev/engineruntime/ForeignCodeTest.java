package dev.engineruntime;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.spi.FilterReply;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.Marker;

/** What modules, exceptions, clocks and logging do on their own threads stays there. */
class ForeignCodeTest extends RealTimeFixture {

    private static final ThreadLocal<String> TENANT = new ThreadLocal<>();

    @Test
    void oneDaemonThreadDecidesFromTheStartUntilTheClose() {
        declare("a");
        start();
        clock.readers.clear();

        crash("a");
        awaitRestarts("a", 1);
        contexts.get("a").runOnce("brief", context -> {});
        runtime.restartModule("a");
        runtime.stop();
        runtime.start();

        Thread deciding = clock.readers.iterator().next();
        assertThat(clock.readers).containsExactly(deciding);
        assertThat(deciding).extracting(Thread::getName, Thread::isDaemon).containsExactly("engine-loop", true);
        runtime.close();
        eventually(() -> assertThat(deciding.isAlive()).isFalse());
    }

    @Test
    void failRunAndHeartbeatReturnWhileTheLoopStandsStill() {
        declare("a");
        start();
        clock.holdNextReader();
        ModuleContext context = contexts.get("a");

        context.fail(new IOException("crash"));
        context.runOnce("brief", task -> {});
        context.heartbeat();

        assertThat(runtime.status().module("a").lastFailure()).isNull();
        clock.release();
        awaitRestarts("a", 1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anExceptionThatBlocksWhenItIsReadStillEndsTheRun(boolean thrownByATask) {
        IOException blocking = new IOException() {
            @Override
            public String getMessage() {
                release.join();
                return "at last";
            }
        };
        declare("a");
        start();
        ModuleContext context = contexts.get("a");
        async(
                thrownByATask
                        ? () -> context.run("task", task -> {
                            throw blocking;
                        })
                        : () -> context.fail(blocking));

        eventually(() -> assertThat(runtime.status().module("a").lastFailure())
                .isNotNull()
                .extracting(EngineFailure::exceptionType)
                .isEqualTo(blocking.getClass().getName()));
        release.complete(null);
        awaitRestarts("a", 1);
    }

    @Test
    void aLoggingFilterThatBlocksHoldsUpOnlyTheLog() {
        TurboFilter blocking = new TurboFilter() {
            @Override
            public FilterReply decide(
                    Marker marker, Logger logger, Level level, String text, Object[] values, Throwable cause) {
                release.join();
                return FilterReply.NEUTRAL;
            }
        };
        LoggerContext logging = (LoggerContext) LoggerFactory.getILoggerFactory();
        declare("a");
        start();
        logging.addTurboFilter(blocking);
        try {
            async(() -> crash("a"));
            awaitRestarts("a", 1);
        } finally {
            logging.getTurboFilterList().remove(blocking);
        }
    }

    @Test
    void aClockThatLosesItsAlarmsStopsNeitherBackoffsNorSleeps() {
        clock.losesAlarms = true;
        declare("a");
        start();
        crash("a");
        awaitRestarts("a", 1);
        contexts.get("a").runOnce("nap", context -> trace.add("slept " + context.sleep(ofMillis(20))));
        eventually(() -> assertThat(trace).contains("slept true"));
    }

    @Test
    void hooksAndChecksBeginCleanAndEachTaskHasAFreshThread() {
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        class Untidy implements CheckedModule {
            private String id;

            @Override
            public void initialize(ModuleContext context) {
                id = context.id();
                lookAndLitter("initialize");
            }

            @Override
            public void start(ModuleContext context) {
                lookAndLitter("start");
                context.runOnce("once", task -> {
                    boolean fresh = !threads.contains(Thread.currentThread()) && TENANT.get() == null;
                    lookAndLitter(fresh ? "task" : "task on a used thread");
                });
            }

            @Override
            public ModuleHealth check() {
                lookAndLitter("check");
                return ModuleHealth.up();
            }

            @Override
            public void stop(ModuleContext context) {
                lookAndLitter("stop");
            }

            private void lookAndLitter(String call) {
                Thread thread = Thread.currentThread();
                boolean clean = Map.of("engine.module", id).equals(MDC.getCopyOfContextMap())
                        && !thread.isInterrupted()
                        && thread.getPriority() == Thread.NORM_PRIORITY;
                threads.add(thread);
                trace.add(clean ? call : call + " unclean, with " + MDC.getCopyOfContextMap());
                TENANT.set(id);
                MDC.put("tenant", id);
                thread.setPriority(Thread.MIN_PRIORITY);
                thread.interrupt();
            }
        }
        IntStream.range(0, 20).forEach(i -> builder.module("m" + i, new Untidy()));
        runtime = builder.build();
        runtime.start();
        eventually(() ->
                assertThat(trace).filteredOn(call -> call.startsWith("task")).hasSize(20));
        runtime.stop();
        assertThat(trace).hasSize(100).containsOnly("initialize", "start", "task", "check", "stop");
    }

    @Test
    void aStatusIsOneMoment() {
        builder.module("a", new Traced(), options -> options.backoffInitial(Duration.ZERO));
        start();
        Set<String> seen = new HashSet<>();
        CompletableFuture<Void> crashes = async(() -> {
            for (int i = 0; i < 3000; i++) {
                crash("a");
                LockSupport.parkNanos(100_000);
            }
        });
        while (!crashes.isDone()) {
            EngineStatus status = runtime.status();
            seen.add(status.ready() + " " + (status.module("a").state() == ModuleState.RUNNING));
        }
        assertThat(seen)
                .as("whether it is ready, and whether its one module runs")
                .containsOnly("true true", "false false");
    }
}
