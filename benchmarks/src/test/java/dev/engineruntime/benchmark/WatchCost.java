package dev.engineruntime.benchmark;

import dev.engineruntime.spring.EngineAutoConfiguration;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;

/** What watching costs: the same application with {@code engine.watch.enabled} on and off, in turns. */
final class WatchCost {

    private static final List<String> SIDES = List.of("watched", "unwatched");
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
    private static final int ENTRIES = 1000;

    private WatchCost() {}

    static void all() throws Exception {
        Quiet.please();
        new Rounds("ns").run(1, SIDES, WatchCost::processorTimeOfARun);
        new Rounds("ns")
                .run(7, SIDES, WatchCost::processorTimeOfARun)
                .compare("Processor time for one run of an empty job", "watched", "unwatched");
        for (boolean meters : List.of(false, true)) {
            new Rounds("bytes")
                    .run(3, SIDES, side -> heapOfAJob(side, meters))
                    .compare(
                            "Heap for each of 1,000 jobs, " + (meters ? "with" : "without") + " meters",
                            "watched",
                            "unwatched");
        }
        new Rounds("threads")
                .run(1, SIDES, side -> withIdleJobs(side, false, context -> THREADS.getThreadCount()))
                .compare("Threads with 1,000 jobs", "watched", "unwatched");
        warmUpPolling();
        new Rounds("% of a core")
                .run(3, SIDES, side -> withIdleJobs(side, true, context -> idleLoad()))
                .compare("The whole process, idle with 1,000 jobs", "watched", "unwatched");
        deadlockSearch();
    }

    private static double processorTimeOfARun(String side) throws InterruptedException {
        Busy job = new Busy();
        try (ConfigurableApplicationContext context =
                start(side, beans -> beans.registerBean("busy", Busy.class, () -> job))) {
            job.done.await();
            return context.isActive() ? (double) (job.endedAt - job.beganAt) / Busy.RUNS : Double.NaN;
        }
    }

    private static double heapOfAJob(String side, boolean meters) throws Exception {
        long before = Footprint.usedHeap();
        return withIdleJobs(side, meters, context -> (double) (Footprint.usedHeap() - before) / ENTRIES);
    }

    // An application that has been up for an hour has compiled its polling. That is a cost once, not one of being idle.
    private static void warmUpPolling() throws Exception {
        System.setProperty("engine.watch.interval", "5ms");
        withIdleJobs("watched", true, context -> {
            Thread.sleep(10_000);
            return 0;
        });
        System.clearProperty("engine.watch.interval");
    }

    private static double idleLoad() throws InterruptedException {
        Thread.sleep(5000);
        Supplier<Duration> used =
                () -> ProcessHandle.current().info().totalCpuDuration().orElseThrow();
        Duration before = used.get();
        Thread.sleep(40_000);
        return used.get().minus(before).toMillis() / 400.0;
    }

    private static double withIdleJobs(String side, boolean meters, Reading reading) throws Exception {
        try (ConfigurableApplicationContext context = start(side, beans -> {
            IntStream.range(1, ENTRIES).forEach(i -> beans.registerBean("tenant" + i, Idle.class, Idle::new));
            if (meters) {
                beans.registerBean(SimpleMeterRegistry.class, () -> new SimpleMeterRegistry());
            }
        })) {
            Thread.sleep(2000);
            return reading.of(context);
        }
    }

    private static void deadlockSearch() throws InterruptedException {
        Semaphore never = new Semaphore(0);
        IntStream.range(0, 2000).forEach(i -> new Thread(never::acquireUninterruptibly).start());
        List<Double> pauses = new ArrayList<>();
        for (int i = 0; i < 21; i++) {
            Thread.sleep(100);
            long began = System.nanoTime();
            THREADS.findDeadlockedThreads();
            pauses.add((System.nanoTime() - began) / 1e6);
        }
        never.release(2000);
        System.out.printf("A search for deadlocks among 2,000 threads%n  %s ms%n", Rounds.spread(pauses));
    }

    private static ConfigurableApplicationContext start(String side, Consumer<GenericApplicationContext> beans) {
        return new SpringApplicationBuilder(EngineAutoConfiguration.class, Scheduling.class)
                .web(WebApplicationType.NONE)
                .properties(
                        "spring.config.name=none",
                        "spring.main.banner-mode=off",
                        "logging.level.root=off",
                        "engine.watch.enabled=" + side.equals("watched"))
                .initializers((GenericApplicationContext context) -> beans.accept(context))
                .run();
    }

    private interface Reading {

        double of(ConfigurableApplicationContext context) throws Exception;
    }

    @EnableScheduling
    static class Scheduling {}

    static class Idle {

        @Scheduled(cron = "0 0 0 29 2 *")
        void sync() {}
    }

    static class Busy {

        static final int RUNS = 1_000_000;

        final CountDownLatch done = new CountDownLatch(1);
        long beganAt;
        long endedAt;
        private int runs;

        @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.NANOSECONDS)
        void run() {
            if (++runs == RUNS) {
                beganAt = THREADS.getCurrentThreadCpuTime();
            } else if (runs == 2 * RUNS) {
                endedAt = THREADS.getCurrentThreadCpuTime();
                done.countDown();
            }
        }
    }
}
