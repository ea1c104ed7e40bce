package dev.engineruntime.benchmark;

import dev.engineruntime.EngineEvent;
import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.spring.EngineAutoConfiguration;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** Threads and heap, which have no peer. */
final class Footprint {

    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
    private static final int CHECKS = 1000;
    private static final Duration CHECK_TIMEOUT = Duration.ofSeconds(5);

    private Footprint() {}

    static void hangingChecks() throws Exception {
        try (ServerSocket silent = new ServerSocket(0, 2 * CHECKS, InetAddress.getLoopbackAddress())) {
            Map<String, Object> keys = new HashMap<>(Map.of(
                    "engine.defaults.check.timeout",
                    CHECK_TIMEOUT.toString(),
                    "engine.story.capacity",
                    10 * CHECKS,
                    "spring.config.name",
                    "none",
                    "spring.main.banner-mode",
                    "off"));
            IntStream.range(0, CHECKS)
                    .forEach(i -> keys.put(
                            "engine.modules.m" + i + ".check.url", "http://127.0.0.1:" + silent.getLocalPort()));
            int threadsBefore = THREADS.getThreadCount();
            THREADS.resetPeakThreadCount();
            try (ConfigurableApplicationContext context = new SpringApplicationBuilder(EngineAutoConfiguration.class)
                    .web(WebApplicationType.NONE)
                    .properties(keys)
                    .run()) {
                EngineRuntime runtime = context.getBean(EngineRuntime.class);
                Thread.sleep(CHECK_TIMEOUT.plusSeconds(3).toMillis());
                // An event is stamped when its decision is over, so module_started is later than the check's start.
                Instant beforeAnyCheck = null;
                List<Double> late = new ArrayList<>();
                for (EngineEvent event : runtime.timeline()) {
                    if (event.type().equals("runtime_initialized")) {
                        beforeAnyCheck = event.at();
                    } else if (event.type().equals("health_changed")
                            && event.message().contains("timed out")) {
                        late.add(Duration.between(beforeAnyCheck, event.at())
                                        .minus(CHECK_TIMEOUT)
                                        .toNanos()
                                / 1e6);
                    }
                }
                System.out.printf(
                        "1,000 hanging HTTP checks%n  recorded as timed out: %d%n  after the timeout: %s ms%n  threads added at the peak: %d%n",
                        late.size(), Rounds.spread(late), THREADS.getPeakThreadCount() - threadsBefore);
            }
        }
    }

    static void idleModules() throws InterruptedException {
        Quiet.please();
        int modules = 10_000;
        int threadsBefore = THREADS.getThreadCount();
        long beforeAnyRuntime = usedHeap();
        // The reserve against a full heap is made once in a JVM, however many modules there are.
        try (EngineRuntime first =
                EngineRuntime.builder().module("one", context -> {}).build()) {
            first.start();
        }
        long before = usedHeap();
        EngineRuntime.Builder builder = EngineRuntime.builder();
        IntStream.range(0, modules).forEach(i -> builder.module("module-" + i, context -> {}));
        try (EngineRuntime runtime = builder.build()) {
            runtime.start();
            Thread.sleep(6000);
            System.out.printf(
                    "10,000 idle modules%n  heap: %,d bytes each%n  once in a JVM: %,d KiB%n  threads added in all: %d%n",
                    (usedHeap() - before) / modules,
                    (before - beforeAnyRuntime) / 1024,
                    THREADS.getThreadCount() - threadsBefore);
        }
    }

    /** Fails if the heap grows by a byte per restart, or the threads by more than a pool's wobble. */
    static void soak() throws InterruptedException {
        Quiet.please();
        int restartsPerStretch = 100_000;
        Semaphore crashes = new Semaphore(0);
        Semaphore running = new Semaphore(0);
        EngineModule victim = EngineModule.worker(context -> {
            running.release();
            crashes.acquire();
            throw new IllegalStateException("crash");
        });
        List<Long> heaps = new ArrayList<>();
        List<Integer> threads = new ArrayList<>();
        try (EngineRuntime runtime = EngineRuntime.builder()
                .module(
                        "victim",
                        victim,
                        options -> options.backoffInitial(Duration.ZERO).heartbeatTimeout(Duration.ofHours(1)))
                .listener(event -> {})
                .build()) {
            runtime.start();
            running.acquire();
            for (int stretch = 0; stretch < 5; stretch++) {
                crashes.release(restartsPerStretch);
                running.acquire(restartsPerStretch);
                threads.add(THREADS.getThreadCount());
                Thread.sleep(3000);
                heaps.add(usedHeap());
            }
        }
        System.out.printf(
                "After each 100,000 restarts%n  heap in KiB: %s%n  threads: %s%n",
                heaps.stream().map(bytes -> bytes / 1024).toList(), threads);
        if (heaps.get(4) - heaps.get(0) > 4L * restartsPerStretch || threads.get(4) > threads.get(0) + 8) {
            throw new IllegalStateException("The heap or the threads grow");
        }
    }

    static long usedHeap() {
        IntStream.range(0, 3).forEach(i -> System.gc());
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
