package dev.engineruntime.benchmark;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;

import com.sun.management.OperatingSystemMXBean;
import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleOptions;
import dev.engineruntime.RuntimeState;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/** One runtime of a given size, and the processor time that the whole JVM spends on one piece of work in it. */
final class GrowthRun {

    /** The JVM counts processor time in steps of 10 ms, so a measurement repeats its work until it has this much. */
    private static final double ENOUGH_MILLIS = 200;

    private static final OperatingSystemMXBean SYSTEM =
            ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    private static final Exception CRASH = new Exception("crash");

    final int size;
    final EngineRuntime.Builder builder;
    EngineRuntime runtime;

    private final List<String> ids;
    private final Queue<ModuleContext> started = new ConcurrentLinkedQueue<>();
    private final Semaphore starts = new Semaphore(0);
    private final Semaphore stops = new Semaphore(0);
    private volatile CompletableFuture<Void> mayStop = CompletableFuture.completedFuture(null);
    private long nanos;

    private GrowthRun(int size) {
        this.size = size;
        this.ids = IntStream.range(0, size).mapToObj(i -> "m" + i).toList();
        this.builder = EngineRuntime.builder()
                .dynamicModules(size)
                .defaults(options -> options.backoffInitial(ofMillis(20)).stopTimeout(ofMinutes(5)));
    }

    /** In milliseconds. */
    static double measure(int size, Consumer<GrowthRun> scenario) {
        double millis = 0;
        int runs = 0;
        System.gc();
        while (millis < ENOUGH_MILLIS) {
            GrowthRun run = new GrowthRun(size);
            scenario.accept(run);
            run.runtime.close();
            millis += run.nanos / 1e6;
            runs++;
        }
        return millis / runs;
    }

    List<String> ids() {
        return ids;
    }

    EngineModule module() {
        return new EngineModule() {
            @Override
            public void start(ModuleContext context) {
                started.add(context);
                starts.release();
            }

            @Override
            public void stop(ModuleContext context) {
                mayStop.join();
                stops.release();
            }
        };
    }

    GrowthRun declare(ObjIntConsumer<ModuleOptions> options) {
        IntStream.range(0, size).forEach(i -> builder.module(ids.get(i), module(), own -> options.accept(own, i)));
        return this;
    }

    void build() {
        runtime = builder.build();
    }

    GrowthRun start() {
        build();
        runtime.start();
        starts.drainPermits();
        return this;
    }

    void addEach(Consumer<ModuleOptions> options) {
        ids.forEach(id -> runtime.addModule(id, module(), options));
    }

    /** No stop ends before the last crash, so that all of them are one incident. */
    void crashAllAndAwaitRestart() {
        mayStop = new CompletableFuture<>();
        crashAll();
        mayStop.complete(null);
        starts.acquireUninterruptibly(size);
    }

    void crashAllAndAwaitFailure() {
        crashAll();
        stops.acquireUninterruptibly(size);
        while (runtime.status().state() != RuntimeState.FAILED) {
            LockSupport.parkNanos(1_000_000);
        }
    }

    void time(Runnable work) {
        long before = SYSTEM.getProcessCpuTime();
        work.run();
        nanos += SYSTEM.getProcessCpuTime() - before;
    }

    private void crashAll() {
        List.copyOf(started).forEach(context -> context.fail(CRASH));
    }
}
