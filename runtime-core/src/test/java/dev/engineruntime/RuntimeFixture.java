package dev.engineruntime;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.CommandRefusedException.Reason;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.testing.ManualClock;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;

/** A runtime on the manual clock, with scripted modules that write a trace: {@code +a}, {@code +a!}, {@code -a}, {@code [1s]}. */
abstract class RuntimeFixture {

    final ManualClock clock = new ManualClock();
    final EngineRuntime.Builder builder =
            EngineRuntime.builder().clock(clock).defaults(options -> options.backoffJitter(ModuleOptions.Jitter.NONE));
    final CountDownLatch release = new CountDownLatch(1);
    EngineRuntime runtime;

    private final Map<String, Scripted> modules = new ConcurrentHashMap<>();
    private final List<String> trace = new ArrayList<>();
    private long traced;

    @AfterEach
    void closeRuntime() {
        release.countDown();
        if (runtime != null) {
            CompletableFuture<Void> closed = async(runtime::close);
            await().pollInterval(ofMillis(2)).until(() -> {
                clock.advance(ofSeconds(1));
                return closed.isDone();
            });
        }
    }

    void declare(String... ids) {
        Stream.of(ids).forEach(id -> declare(id, options -> {}));
    }

    Scripted declare(String id, Consumer<ModuleOptions> options) {
        builder.module(id, module(id), options);
        return module(id);
    }

    Scripted module(String id) {
        return modules.computeIfAbsent(id, unused -> new Scripted());
    }

    void build() {
        runtime = builder.build();
    }

    /** Starts the runtime, and forgets the trace of that. */
    void start() {
        build();
        runtime.start();
        trace();
    }

    void crash(String id) {
        crash(id, new IllegalStateException("boom"));
    }

    void crash(String id, Throwable cause) {
        module(id).context.fail(cause);
        settle();
    }

    /** Crashes the module, and returns the seconds until it was running again. */
    double crashAndRecover(String id) {
        long crashed = clock.nanoTime();
        crash(id);
        Instant next = status(id).nextRestartAt();
        if (next != null) {
            clock.advance(Duration.between(clock.instant(), next));
        }
        assertThat(state(id)).isEqualTo(ModuleState.RUNNING);
        return (module(id).startedAt - crashed) / 1e9;
    }

    void complete(String id) {
        module(id).context.run("brief", context -> {});
        settle();
    }

    void settle() {
        clock.advance(Duration.ZERO);
    }

    void seconds(long seconds) {
        clock.advance(ofSeconds(seconds));
    }

    ModuleStatus status(String id) {
        return runtime.status().module(id);
    }

    ModuleState state(String id) {
        return status(id).state();
    }

    /** The runtime's state, both probes and the window. */
    String probes() {
        EngineStatus status = runtime.status();
        return status.state()
                + (status.live() ? " live" : " dead")
                + (status.ready() ? " ready" : " unready")
                + (status.activeWindow() == null ? "" : " " + status.activeWindow());
    }

    List<String> events() {
        return runtime.timeline().stream().map(EngineEvent::type).toList();
    }

    /** What happened since the last call. */
    String trace() {
        settle();
        synchronized (trace) {
            String joined = String.join(" ", trace);
            trace.clear();
            traced = clock.nanoTime();
            return joined;
        }
    }

    void record(String step) {
        synchronized (trace) {
            if (clock.nanoTime() > traced) {
                trace.add("[" + Text.duration(Duration.ofNanos(clock.nanoTime() - traced)) + "]");
            }
            traced = clock.nanoTime();
            trace.add(step);
        }
    }

    CompletableFuture<Void> async(Runnable command) {
        return CompletableFuture.runAsync(command, work -> new Thread(work).start());
    }

    /** Gives a command from another thread, and returns once it has done what it can without time passing. */
    CompletableFuture<Void> begin(Runnable command) {
        long before = commands();
        CompletableFuture<Void> result = async(command);
        await().pollInterval(ofMillis(1)).until(() -> commands() > before);
        settle();
        return result;
    }

    void hang() throws InterruptedException {
        release.await();
    }

    void hangDeaf() {
        while (release.getCount() > 0) {
            try {
                release.await();
            } catch (InterruptedException ignored) {
                // This is the misbehaviour under test.
            }
        }
    }

    void releaseAndAwait(String id, ModuleState state) {
        release.countDown();
        await().pollInterval(ofMillis(1)).until(() -> state(id) == state);
    }

    static void assertRefused(Runnable command, Reason reason) {
        assertThatThrownBy(command::run)
                .isInstanceOfSatisfying(
                        CommandRefusedException.class,
                        refused -> assertThat(refused.reason()).isEqualTo(reason));
    }

    static ModuleTask throwing(String message) {
        return context -> {
            throw new IOException(message);
        };
    }

    private long commands() {
        return events().stream().filter("command"::equals).count();
    }

    class Scripted implements EngineModule {

        final AtomicInteger initializations = new AtomicInteger();
        volatile int failingStarts;
        volatile ModuleTask onInitialize = context -> {};
        volatile ModuleTask onStart = context -> {};
        volatile ModuleTask onStop = context -> {};
        volatile ModuleContext context;
        volatile long startedAt;

        @Override
        public void initialize(ModuleContext given) throws Exception {
            initializations.incrementAndGet();
            onInitialize.run(given);
        }

        @Override
        public void start(ModuleContext given) throws Exception {
            Scripted script = module(given.id());
            script.context = given;
            script.startedAt = clock.nanoTime();
            if (script.failingStarts > 0) {
                script.failingStarts--;
                record("+" + given.id() + "!");
                throw new IOException("cannot start " + given.id());
            }
            record("+" + given.id());
            script.onStart.run(given);
        }

        @Override
        public void stop(ModuleContext given) throws Exception {
            record("-" + given.id());
            module(given.id()).onStop.run(given);
        }
    }
}
