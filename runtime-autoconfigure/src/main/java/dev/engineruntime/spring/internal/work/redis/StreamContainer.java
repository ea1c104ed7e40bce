package dev.engineruntime.spring.internal.work.redis;

import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.StopWitness;
import dev.engineruntime.spring.internal.work.listener.StopAllowance;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/** A stream container as work. It is one entry, because only the whole container can start a subscription again. */
final class StreamContainer implements Listening {

    /** Nothing ends a read in progress. Lettuce gives one up after this time by default. */
    private static final Duration LONGEST_READ = Duration.ofSeconds(60);

    private static final int STREAMS_NAMED = 10;

    private final String id;
    private final WatchingStreamContainer<?, ?> container;
    private final StopAllowance stopping = new StopAllowance();

    StreamContainer(String id, WatchingStreamContainer<?, ?> container) {
        this.id = id;
        this.container = container;
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public String kind() {
        return RedisContainers.KIND;
    }

    @Override
    public String description() {
        List<String> streams = container.subscriptions().stream()
                .map(StreamSubscription::reader)
                .filter(Objects::nonNull)
                .map(StreamReader::stream)
                .distinct()
                .limit(STREAMS_NAMED)
                .toList();
        return streams.isEmpty() ? "Streams" : String.join(", ", streams);
    }

    @Override
    public WorkRuns runs() {
        return container.runs();
    }

    @Override
    public WorkCondition condition() {
        List<StreamSubscription> subscriptions = container.subscriptions();
        boolean running = container.isRunning();
        List<WorkCondition> each = running
                ? subscriptions.stream().map(StreamSubscription::condition).toList()
                : List.of();
        // Checked again, because a stop in between cancels every subscription, which would look like a failure.
        if (!running || !container.isRunning()) {
            return StopWitness.OFF;
        }
        return each.stream().min(Listening.WORST_FIRST).orElse(WorkCondition.off("It has no subscription"));
    }

    @Override
    public void start() throws InterruptedException {
        // A container whose subscriptions are all cancelled may still be running, and would ignore the start.
        container.stop();
        awaitReaders();
        container.start();
    }

    @Override
    public void stop() throws InterruptedException {
        if (container.isRunning()) {
            // The next start would revive those that the application has cancelled.
            container.subscriptions().stream()
                    .filter(one -> one.condition().status() == WorkCondition.Status.OFF)
                    .forEach(one -> container.remove(one.handle()));
        }
        container.stop();
        awaitReaders();
    }

    @Override
    public boolean isFinishing() {
        return stopping.hasTimeLeft();
    }

    // A start skips subscriptions that still read. The cancel is repeated, because one whose thread had not begun
    // misses it.
    private void awaitReaders() throws InterruptedException {
        stopping.begin(LONGEST_READ);
        List<StreamSubscription> subscriptions = container.subscriptions();
        while (subscriptions.stream().anyMatch(one -> one.handle().isActive())) {
            subscriptions.forEach(one -> one.handle().cancel());
            Thread.sleep(10);
        }
    }
}
