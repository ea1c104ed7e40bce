package dev.engineruntime;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A runtime on real threads and real time, with modules that write a trace. Its tests wait on conditions. */
abstract class RealTimeFixture {

    @RegisterExtension
    final Logged log = new Logged();

    final TrappedClock clock = new TrappedClock();
    final EngineRuntime.Builder builder =
            EngineRuntime.builder().clock(clock).defaults(options -> options.backoffInitial(ofMillis(10)));
    final List<String> trace = new CopyOnWriteArrayList<>();
    final Map<String, ModuleContext> contexts = new ConcurrentHashMap<>();
    final CompletableFuture<Void> release = new CompletableFuture<>();
    EngineRuntime runtime;

    @AfterEach
    void closeRuntime() {
        release.complete(null);
        clock.release();
        runtime.close();
        clock.close();
    }

    void declare(String... ids) {
        Stream.of(ids).forEach(id -> builder.module(id, new Traced()));
    }

    void start() {
        runtime = builder.build();
        runtime.start();
        trace.clear();
    }

    void crash(String id) {
        contexts.get(id).fail(new IOException("crash"));
    }

    void awaitRestarts(String id, long restarts) {
        eventually(() -> assertThat(runtime.status().module(id))
                .extracting(ModuleStatus::state, ModuleStatus::restartCount)
                .containsExactly(ModuleState.RUNNING, restarts));
    }

    static void eventually(ThrowingRunnable assertion) {
        await().atMost(ofSeconds(30)).pollInterval(ofMillis(2)).untilAsserted(assertion);
    }

    static CompletableFuture<Void> async(Runnable work) {
        return CompletableFuture.runAsync(work, task -> new Thread(task).start());
    }

    class Traced implements EngineModule {

        @Override
        public void start(ModuleContext context) throws Exception {
            contexts.put(context.id(), context);
            trace.add("+" + context.id());
        }

        @Override
        public void stop(ModuleContext context) throws Exception {
            trace.add("-" + context.id());
        }
    }
}
