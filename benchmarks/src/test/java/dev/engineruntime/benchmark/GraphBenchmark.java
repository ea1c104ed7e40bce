package dev.engineruntime.benchmark;

import dev.engineruntime.EngineRuntime;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.springframework.context.Lifecycle;
import org.springframework.context.support.GenericApplicationContext;

/** Fifty modules in five layers. Each sleeps 10 to 50 ms, and depends on two of the layer before. */
@State(Scope.Benchmark)
public class GraphBenchmark {

    private static final int MODULES = 50;
    private static final int PER_LAYER = 10;

    private final int[] sleeps = new Random(1).ints(MODULES, 10, 51).toArray();
    private EngineRuntime runtime;
    private GenericApplicationContext context;

    @Setup(Level.Invocation)
    public void build() {
        Quiet.please();
        EngineRuntime.Builder builder = EngineRuntime.builder().concurrent(true);
        context = new GenericApplicationContext();
        for (int i = 0; i < MODULES; i++) {
            int millis = sleeps[i];
            String[] needs = dependencies(i).mapToObj(need -> "m" + need).toArray(String[]::new);
            builder.module("m" + i, module -> Thread.sleep(millis), options -> options.dependsOn(needs));
            context.registerBean("m" + i, Sleeper.class, () -> new Sleeper(millis), bean -> bean.setDependsOn(needs));
        }
        runtime = builder.build();
        context.refresh();
    }

    @TearDown(Level.Invocation)
    public void close() {
        runtime.close();
        context.close();
    }

    @Benchmark
    public void engine() {
        runtime.start();
    }

    @Benchmark
    public void spring() {
        context.start();
    }

    /** One sleep as long as the longest chain. */
    @Benchmark
    public void criticalPath() throws InterruptedException {
        Thread.sleep(IntStream.range(0, MODULES).map(this::chainTo).max().orElseThrow());
    }

    private int chainTo(int module) {
        return sleeps[module] + dependencies(module).map(this::chainTo).max().orElse(0);
    }

    private static IntStream dependencies(int module) {
        int layerBefore = (module / PER_LAYER - 1) * PER_LAYER;
        return layerBefore < 0
                ? IntStream.empty()
                : IntStream.of(module, module * 3 + 1).map(i -> layerBefore + i % PER_LAYER);
    }

    private record Sleeper(int millis) implements Lifecycle {

        @Override
        public void start() {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
        }

        @Override
        public void stop() {}

        @Override
        public boolean isRunning() {
            return false;
        }
    }
}
