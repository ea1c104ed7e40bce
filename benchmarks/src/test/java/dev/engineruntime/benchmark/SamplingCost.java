package dev.engineruntime.benchmark;

import dev.engineruntime.spring.internal.threads.OwnCode;
import dev.engineruntime.spring.internal.threads.StackReader;
import dev.engineruntime.spring.internal.threads.ThreadSampler;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;

/** What one sample of the JVM's threads costs, in processor time and in pauses. It needs Linux. */
final class SamplingCost {

    private static final int SAMPLES = 15;
    private static final int FRAMES = 30;
    private static final double DEFAULT_INTERVAL_MILLIS = 10_000;

    private SamplingCost() {}

    static void all() throws Exception {
        Path vmThread = vmThreadStatistics();
        for (boolean wake : List.of(false, true)) {
            String kind = wake ? "that all wake between samples and allocate nothing" : "that sleep";
            Rounds rounds = new Rounds("ms");
            for (int count : List.of(500, 200, 2000)) {
                try (Crowd crowd = new Crowd(count, wake)) {
                    List<Double> costs = processorMillis(crowd, vmThread);
                    costs.forEach(cost -> rounds.add(count + " threads", cost));
                    if (count == 500) {
                        System.out.printf(
                                "500 threads %s, at the default interval%n  %s %% of a core%n",
                                kind,
                                Rounds.spread(costs.stream()
                                        .map(cost -> 100 * cost / DEFAULT_INTERVAL_MILLIS)
                                        .toList()));
                    }
                }
            }
            rounds.compare("Processor time for a sample of threads " + kind, "2000 threads", "200 threads");
        }
        pauses(vmThread);
    }

    // The JVM's own thread takes the stacks, while the one that asked for them waits.
    private static List<Double> processorMillis(Crowd crowd, Path vmThread) throws Exception {
        ThreadSampler sampler = sampler();
        List<Double> costs = new ArrayList<>();
        for (int i = 0; i < 2 * SAMPLES; i++) {
            crowd.stir();
            long before = nanosOf(vmThread) + ownNanos();
            sampler.sample();
            costs.add((ownNanos() + nanosOf(vmThread) - before) / 1e6);
        }
        return costs.subList(SAMPLES, costs.size());
    }

    private static void pauses(Path vmThread) throws Exception {
        List<Double> longest = new ArrayList<>();
        List<Double> meanWork = new ArrayList<>();
        List<Double> costs = new ArrayList<>();
        try (Crowd crowd = new Crowd(2000, false)) {
            for (int i = 0; i < SAMPLES; i++) {
                ThreadSampler sampler = sampler();
                crowd.stir();
                try (Recording recording = new Recording()) {
                    Stream.of("jdk.SafepointBegin", "jdk.SafepointEnd", "jdk.ExecuteVMOperation")
                            .forEach(event -> recording.enable(event).withoutThreshold());
                    recording.start();
                    long before = nanosOf(vmThread);
                    long ownBefore = ownNanos();
                    sampler.sample();
                    long work = nanosOf(vmThread) - before;
                    costs.add((work + ownNanos() - ownBefore) / 1e6);
                    recording.stop();
                    List<Double> pauses = pausesForStacks(recording);
                    longest.add(Collections.max(pauses));
                    meanWork.add(work / 1e6 / pauses.size());
                }
            }
        }
        System.out.printf(
                "A first sample, which takes the stacks of all 2,000 threads%n  processor time: %s ms%n"
                        + "  its longest pause: %s ms%n  its mean pause, in processor time: %s ms%n",
                Rounds.spread(costs), Rounds.spread(longest), Rounds.spread(meanWork));
    }

    private static List<Double> pausesForStacks(Recording recording) throws IOException {
        Path file = Files.createTempFile("pauses", ".jfr");
        try {
            recording.dump(file);
            return RecordingFile.readAllEvents(file).stream()
                    .filter(event -> event.hasField("safepointId") && event.getLong("safepointId") != 0)
                    .collect(Collectors.groupingBy(event -> event.getLong("safepointId")))
                    .values()
                    .stream()
                    .filter(pause -> pause.stream()
                            .anyMatch(event -> event.hasField("operation")
                                    && event.getString("operation").equals("ThreadDump")))
                    .map(SamplingCost::millisFromFirstToLast)
                    .toList();
        } finally {
            Files.delete(file);
        }
    }

    private static double millisFromFirstToLast(List<RecordedEvent> events) {
        Instant first =
                Collections.min(events.stream().map(RecordedEvent::getStartTime).toList());
        Instant last =
                Collections.max(events.stream().map(RecordedEvent::getEndTime).toList());
        return Duration.between(first, last).toNanos() / 1e6;
    }

    private static ThreadSampler sampler() {
        return new ThreadSampler(
                new StackReader(new OwnCode(List.of(SamplingCost.class.getPackageName()), List.of()), List.of()));
    }

    private static Path vmThreadStatistics() throws IOException {
        try (Stream<Path> tasks = Files.list(Path.of("/proc/self/task"))) {
            for (Path task : tasks.toList()) {
                if (Files.readString(task.resolve("comm")).strip().equals("VM Thread")) {
                    return task.resolve("schedstat");
                }
            }
        }
        throw new IllegalStateException("This JVM has no thread named 'VM Thread'");
    }

    private static long ownNanos() {
        return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    }

    private static long nanosOf(Path statistics) throws IOException {
        return Long.parseLong(Files.readString(statistics).split(" ", -1)[0]);
    }

    /** Threads that are parked below some frames of own code. */
    private static final class Crowd implements AutoCloseable {

        private final List<Thread> threads = new ArrayList<>();
        private final AtomicInteger awake;
        private final boolean wake;
        private volatile boolean closed;

        Crowd(int count, boolean wake) {
            this.wake = wake;
            this.awake = new AtomicInteger(count);
            for (int i = 0; i < count; i++) {
                Thread thread = new Thread(() -> parkBelow(FRAMES));
                threads.add(thread);
                thread.start();
            }
        }

        void stir() throws InterruptedException {
            awaitParking();
            if (wake) {
                awake.set(threads.size());
                threads.forEach(LockSupport::unpark);
                awaitParking();
            }
        }

        @Override
        public void close() throws InterruptedException {
            closed = true;
            threads.forEach(LockSupport::unpark);
            for (Thread thread : threads) {
                thread.join();
            }
        }

        private void awaitParking() throws InterruptedException {
            do {
                Thread.sleep(50);
            } while (awake.get() > 0);
        }

        private void parkBelow(int frames) {
            if (frames > 0) {
                parkBelow(frames - 1);
                return;
            }
            while (!closed) {
                awake.decrementAndGet();
                LockSupport.park();
            }
        }
    }
}
