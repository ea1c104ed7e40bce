package dev.engineruntime.spring.internal.work.kafka;

import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.StopWitness;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.MessageListenerContainer;
import org.springframework.kafka.support.TopicPartitionOffset;

/** A Kafka listener container as work. */
final class KafkaContainer implements Listening {

    static final String KIND = "kafka";

    /** How long the final commit and the close may take together when the broker is gone. */
    private static final Duration WRAP_UP = Duration.ofSeconds(90);

    private final String id;
    private final Origin origin;
    private final MessageListenerContainer container;
    private final Consumers consumers;
    private final Supplier<String> description;
    private final @Nullable ContainerReader reader;
    private final @Nullable ContainerHooks hooks;
    private volatile long stopBegan;

    KafkaContainer(
            String id,
            Origin origin,
            MessageListenerContainer container,
            Consumers consumers,
            @Nullable ContainerHooks hooks,
            Supplier<String> description) {
        this.id = id;
        this.origin = origin;
        this.container = container;
        this.consumers = consumers;
        this.description = description;
        this.reader = hooks == null ? null : new ContainerReader(hooks, consumers);
        this.hooks = hooks;
    }

    static List<String> topicsOf(MessageListenerContainer container) {
        ContainerProperties properties = container.getContainerProperties();
        String[] topics = properties.getTopics();
        TopicPartitionOffset[] partitions = properties.getTopicPartitions();
        if (topics != null) {
            return List.of(topics);
        }
        return partitions != null
                ? Stream.of(partitions)
                        .map(TopicPartitionOffset::getTopic)
                        .distinct()
                        .toList()
                : List.of(String.valueOf(properties.getTopicPattern()));
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public String kind() {
        return KIND;
    }

    @Override
    public String description() {
        return description.get();
    }

    @Override
    public @Nullable WorkRuns runs() {
        return reader == null ? null : consumers.runs();
    }

    @Override
    public WorkCondition condition() {
        if (reader != null) {
            return reader.read();
        }
        if (!container.isInExpectedState() && (container.isRunning() || !consumers.isStoppedByEngine())) {
            return Deaths.byErrorHandler(List.of());
        }
        return container.isRunning()
                ? WorkCondition.unknown("It says that it runs, and this sort of container shows nothing else")
                : StopWitness.OFF;
    }

    @Override
    public void keepHooksInPlace() {
        if (hooks != null) {
            hooks.keepInPlace();
        }
    }

    @Override
    public void start() {
        consumers.forgetEnded();
        try {
            container.start();
        } catch (RuntimeException failed) {
            // After a failed start the container still says that it runs, and would ignore the next start.
            container.stop(() -> {});
            throw failed;
        }
        consumers.setStoppedByEngine(false);
    }

    // Waits for the consumers itself, because the plain stop() returns after its timeout, even in mid-batch.
    @Override
    public void stop() throws InterruptedException {
        stopBegan = RunningTime.nanoTime();
        consumers.setStoppedByEngine(true);
        AtomicBoolean stopped = new AtomicBoolean();
        // After an abnormal stop the callback comes at once, while the other consumers may still be at work.
        container.stop(() -> stopped.set(!consumers.all().isEmpty()));
        while (!consumers.all().stream().allMatch(ConsumerThread::hasEnded)
                || (!stopped.get() && container.isChildRunning())) {
            Thread.sleep(20);
        }
    }

    @Override
    public boolean isKafkaOrJmsEndpoint() {
        return origin == Origin.REGISTRY;
    }

    @Override
    public boolean isStillConnected() {
        return container.isRunning();
    }

    @Override
    public boolean isFinishing() {
        Duration limit = reader == null ? Duration.ZERO : reader.pollLimit();
        Duration waited = Duration.ofNanos(RunningTime.nanoTime() - stopBegan);
        return waited.compareTo(limit.compareTo(WRAP_UP) > 0 ? limit : WRAP_UP) < 0;
    }

    /** Where a container was found. */
    enum Origin {
        REGISTRY,
        BEAN,
        BINDING
    }
}
