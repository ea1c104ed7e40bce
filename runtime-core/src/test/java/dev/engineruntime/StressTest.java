package dev.engineruntime;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;

/** Commands, crashes, readers and a shutdown race on real threads and the real clock. Bounded by count, not by time. */
class StressTest {

    private static final int MODULES = 8;
    private static final int CALLS_PER_THREAD = 1500;

    private final Map<String, ModuleContext> live = new ConcurrentHashMap<>();
    private final AtomicInteger starts = new AtomicInteger();
    private final AtomicInteger stops = new AtomicInteger();
    private final AtomicInteger calls = new AtomicInteger();
    private final List<String> violations = new CopyOnWriteArrayList<>();

    @RepeatedTest(6)
    void noRunOverlapsEveryStartGetsItsStopAndEveryCallerReturns(RepetitionInfo repetition) throws Exception {
        int round = repetition.getCurrentRepetition();
        EngineRuntime runtime = build(round);
        runtime.start();
        List<Consumer<Random>> roles = List.of(
                random -> command(runtime, random),
                random -> command(runtime, random),
                random -> Optional.ofNullable(live.get(anyId(random)))
                        .ifPresent(context -> context.fail(new IOException("crash"))),
                random -> read(runtime, random));
        ExecutorService threads = Executors.newCachedThreadPool();
        List<Future<?>> callers = new ArrayList<>();
        for (Consumer<Random> role : roles) {
            Random random = new Random(round * 10L + callers.size());
            callers.add(threads.submit(() -> keepCalling(role, random)));
        }
        await().atMost(ofSeconds(100)).pollInterval(ofMillis(1)).until(() -> calls.get() > 3 * CALLS_PER_THREAD);
        runtime.close();
        for (Future<?> caller : callers) {
            caller.get();
        }
        threads.shutdown();

        assertThat(violations).isEmpty();
        assertThat(live).isEmpty();
        assertThat(stops).hasValue(starts.get()).hasValueGreaterThan(MODULES);
        assertThat(runtime.status().state()).isEqualTo(RuntimeState.STOPPED);
    }

    private EngineRuntime build(int round) {
        EngineRuntime.Builder builder = EngineRuntime.builder()
                .concurrent(round % 2 == 0)
                .dynamicModules(4)
                .failurePolicy(policy -> policy.maxRestartAttempts(-1))
                .defaults(options -> options.backoffInitial(Duration.ZERO).stopTimeout(ofMinutes(1)));
        for (int i = 0; i < MODULES; i++) {
            String[] dependencies = i == 0 ? new String[0] : new String[] {"m" + (i - 1) / 2};
            RestartStrategy strategy = RestartStrategy.values()[(i + round) % 4];
            builder.module(
                    "m" + i,
                    new Counted(),
                    options -> options.dependsOn(dependencies).strategy(strategy));
        }
        return builder.build();
    }

    private void keepCalling(Consumer<Random> role, Random random) {
        for (int i = 0; i < CALLS_PER_THREAD; i++) {
            try {
                role.accept(random);
            } catch (CommandRefusedException | ModuleFailedException | CancellationException lostTheRace) {
                // Each is a proper answer.
            } finally {
                calls.incrementAndGet();
            }
            LockSupport.parkNanos(random.nextInt(200_000));
        }
    }

    private void command(EngineRuntime runtime, Random random) {
        switch (random.nextInt(12)) {
            case 0 -> runtime.stopModule(anyId(random));
            case 1 -> runtime.quarantineModule(anyId(random));
            case 2 -> runtime.restartModule(anyId(random));
            case 3 -> runtime.startModule(anyId(random));
            case 4 -> runtime.admit("tenant", Counted::new);
            case 5 -> runtime.removeModule("tenant");
            case 6 -> runtime.restart();
            case 7 -> (random.nextInt(8) == 0 ? (Runnable) runtime::stop : (Runnable) runtime::start).run();
            default -> runtime.resetModule(anyId(random));
        }
    }

    private void read(EngineRuntime runtime, Random random) {
        EngineStatus status = runtime.status();
        List<EngineEvent> timeline = runtime.timeline();
        runtime.admit(anyId(random));
        if (status.ready() && status.state() != RuntimeState.STARTED) {
            violations.add("ready while " + status.state());
        }
        if (!timeline.isEmpty()
                && timeline.get(timeline.size() - 1).sequence()
                                - timeline.get(0).sequence()
                        != timeline.size() - 1) {
            violations.add("a gap in the timeline");
        }
    }

    private static String anyId(Random random) {
        return "m" + random.nextInt(MODULES);
    }

    private final class Counted implements EngineModule {

        private final AtomicInteger tasks = new AtomicInteger();

        @Override
        public void start(ModuleContext context) {
            starts.incrementAndGet();
            if (live.put(context.id(), context) != null || tasks.get() > 0) {
                violations.add("two live runs of " + context.id());
            }
            context.run("idle", task -> {
                tasks.incrementAndGet();
                task.sleep(ofDays(1));
                tasks.decrementAndGet();
            });
        }

        @Override
        public void stop(ModuleContext context) {
            stops.incrementAndGet();
            if (!live.remove(context.id(), context)) {
                violations.add("a stop without its start in " + context.id());
            }
        }
    }
}
