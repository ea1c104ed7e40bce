package dev.engineruntime.benchmark;

import com.google.common.util.concurrent.AbstractIdleService;
import com.google.common.util.concurrent.Service;
import com.google.common.util.concurrent.ServiceManager;
import dev.engineruntime.EngineRuntime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

@State(Scope.Benchmark)
public class ScaleBenchmark {

    private final ExecutorService pool = Executors.newCachedThreadPool();

    @Setup
    public void setUp() {
        Quiet.please();
    }

    @TearDown
    public void tearDown() {
        pool.shutdownNow();
    }

    @Benchmark
    public void engine10000() {
        buildStartAndStop(10_000);
    }

    @Benchmark
    public void engine1000() {
        buildStartAndStop(1000);
    }

    @Benchmark
    public void guava10000() {
        List<Service> services = new ArrayList<>();
        for (int i = 0; i < 10_000; i++) {
            services.add(new AbstractIdleService() {
                @Override
                protected void startUp() {}

                @Override
                protected void shutDown() {}

                @Override
                protected Executor executor() {
                    return pool;
                }
            });
        }
        ServiceManager manager = new ServiceManager(services);
        manager.startAsync().awaitHealthy();
        manager.stopAsync().awaitStopped();
    }

    private static void buildStartAndStop(int modules) {
        EngineRuntime.Builder builder = EngineRuntime.builder();
        for (int i = 0; i < modules; i++) {
            builder.module("m" + i, context -> {});
        }
        try (EngineRuntime runtime = builder.build()) {
            runtime.start();
        }
    }
}
