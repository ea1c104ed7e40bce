package dev.engineruntime.spring.internal.work.streams;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.context.PrivateFields;
import dev.engineruntime.spring.internal.watch.Listening;
import java.time.Duration;
import java.util.Properties;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.config.KafkaStreamsCustomizer;
import org.springframework.kafka.config.StreamsBuilderFactoryBean;

/** A Kafka Streams client as work. Its factory bean says that it runs whatever has become of it. */
final class StreamsClient implements Listening {

    static final String KIND = "kafka-streams";

    /** The default of {@code max.poll.interval.ms}, which is what a stream thread may take for one turn. */
    private static final Duration LONGEST_CLOSE = Duration.ofMinutes(5);

    private final String id;
    private final StreamsBuilderFactoryBean factory;
    private volatile @Nullable Throwable fatal;
    private volatile long stopBegan;

    StreamsClient(String id, StreamsBuilderFactoryBean factory) {
        this.id = id;
        this.factory = factory;
    }

    /** It takes effect at the client's next start. */
    void hook() {
        StreamsUncaughtExceptionHandler own = factory.getStreamsUncaughtExceptionHandler();
        if (own == null ? !mayMakeItsOwnClient() : !(own instanceof Overhearing)) {
            factory.setStreamsUncaughtExceptionHandler(new Overhearing(own));
        }
    }

    // Such a customizer may give the client a handler, which one on the factory would replace.
    private boolean mayMakeItsOwnClient() {
        try {
            Object customizer = requireNonNull(PrivateFields.read(factory, "kafkaStreamsCustomizer"));
            return customizer
                            .getClass()
                            .getMethod("initKafkaStreams", Topology.class, Properties.class, KafkaClientSupplier.class)
                            .getDeclaringClass()
                    != KafkaStreamsCustomizer.class;
        } catch (NoSuchMethodException | RuntimeException unknown) {
            return true;
        }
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
    public @Nullable String description() {
        Properties settings = factory.getStreamsConfiguration();
        Object application = settings == null ? null : settings.get(StreamsConfig.APPLICATION_ID_CONFIG);
        return application == null ? null : "The topology of " + application;
    }

    @Override
    public WorkCondition condition() {
        KafkaStreams client = factory.getKafkaStreams();
        if (client == null) {
            return WorkCondition.off("It has not been started, or was stopped on purpose");
        }
        return switch (client.state()) {
            case PENDING_ERROR, ERROR -> WorkCondition.dead("Its client is in the state ERROR", fatal);
            case PENDING_SHUTDOWN, NOT_RUNNING -> WorkCondition.off("The application has closed its client");
            default -> client.isPaused() ? WorkCondition.off("It is paused") : WorkCondition.ok();
        };
    }

    @Override
    public void start() {
        // The factory ignores a start while it has a client, even a closed one.
        if (!isPaused()) {
            factory.stop();
        }
        fatal = null;
        factory.start();
    }

    // The factory waits only for its close timeout, and a new client cannot have the state directory before the end.
    @Override
    public void stop() throws InterruptedException {
        stopBegan = RunningTime.nanoTime();
        KafkaStreams client = factory.getKafkaStreams();
        factory.stop();
        while (client != null && !client.state().hasCompletedShutdown()) {
            Thread.sleep(20);
        }
    }

    @Override
    public boolean isPaused() {
        KafkaStreams client = factory.getKafkaStreams();
        return client != null && client.state().isRunningOrRebalancing();
    }

    @Override
    public boolean isFinishing() {
        return RunningTime.nanoTime() - stopBegan < LONGEST_CLOSE.toNanos();
    }

    /** Gives the application's answer or, where it has no handler, the one that Kafka gives by default. */
    private final class Overhearing implements StreamsUncaughtExceptionHandler {

        private final @Nullable StreamsUncaughtExceptionHandler own;

        Overhearing(@Nullable StreamsUncaughtExceptionHandler own) {
            this.own = own;
        }

        @Override
        public StreamThreadExceptionResponse handle(Throwable exception) {
            fatal = exception;
            StreamThreadExceptionResponse response =
                    own == null ? StreamThreadExceptionResponse.SHUTDOWN_CLIENT : own.handle(exception);
            if (response == StreamThreadExceptionResponse.REPLACE_THREAD) {
                fatal = null;
            }
            return response;
        }
    }
}
