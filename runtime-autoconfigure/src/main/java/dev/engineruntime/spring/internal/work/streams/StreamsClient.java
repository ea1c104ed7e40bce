package dev.engineruntime.spring.internal.work.streams;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.StopWitness;
import dev.engineruntime.spring.internal.work.kafka.ClientMetrics;
import dev.engineruntime.spring.internal.work.listener.Hook;
import dev.engineruntime.spring.internal.work.listener.RepeatedFailure;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.config.KafkaStreamsCustomizer;
import org.springframework.kafka.config.StreamsBuilderFactoryBean;

/** A Kafka Streams client as work. Its state is read, since the factory bean's {@code isRunning()} hides a death. */
final class StreamsClient implements Listening {

    static final String KIND = "kafka-streams";

    /** The default of {@code max.poll.interval.ms}, which is what a stream thread may take for one turn. */
    private static final Duration LONGEST_CLOSE = Duration.ofMinutes(5);

    private final String id;
    private final StreamsBuilderFactoryBean factory;
    private volatile @Nullable Throwable fatal;
    private final RepeatedFailure replacedThreads = new RepeatedFailure();
    private final Hook handler = new Hook(replacedThreads);
    private final ClientMetrics metrics = new ClientMetrics(List.of());
    private final RepeatedFailure unheardDeaths = new RepeatedFailure();
    private volatile long stopBegan;

    @GuardedBy("this")
    private long countedDeaths;

    StreamsClient(String id, StreamsBuilderFactoryBean factory) {
        this.id = id;
        this.factory = factory;
    }

    @Override
    public void keepHooksInPlace() {
        StreamsUncaughtExceptionHandler own = factory.getStreamsUncaughtExceptionHandler();
        if (own != null || !mayMakeItsOwnClient()) {
            handler.ensure(own, () -> factory.setStreamsUncaughtExceptionHandler(new NotingHandler(own)));
        }
    }

    // A customizer that makes the client may also give it a handler, and one on the factory would replace that.
    private boolean mayMakeItsOwnClient() {
        try {
            Object customizer = requireNonNull(PrivateMember.STREAMS_CUSTOMIZER.read(factory, Object.class));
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
            return StopWitness.OFF;
        }
        return switch (client.state()) {
            case PENDING_ERROR, ERROR -> WorkCondition.dead("Its client is in the state ERROR", fatal);
            case PENDING_SHUTDOWN, NOT_RUNNING -> WorkCondition.off("The application has closed its client");
            default -> client.isPaused() ? WorkCondition.off("It is paused") : running(client);
        };
    }

    private WorkCondition running(KafkaStreams client) {
        WorkCondition crashLoop = replacedThreads.failing("Its threads keep dying and being replaced");
        crashLoop = crashLoop != null ? crashLoop : deathsThatTheClientCounts(client);
        if (crashLoop != null) {
            return crashLoop;
        }
        metrics.follow(List.of(client.metrics()));
        if (metrics.isCutOff()) {
            return ClientMetrics.CUT_OFF;
        }
        return factory.getStreamsUncaughtExceptionHandler() != null
                ? WorkCondition.ok()
                : WorkCondition.unknown(
                        "Its threads' failures are not seen. Set a StreamsUncaughtExceptionHandler on its factory bean");
    }

    // A customizer can give the client a handler in place of ours.
    private synchronized @Nullable WorkCondition deathsThatTheClientCounts(KafkaStreams client) {
        long deaths = client.metrics().entrySet().stream()
                .filter(metric -> metric.getKey().name().equals("failed-stream-threads"))
                .mapToLong(metric -> metric.getValue().metricValue() instanceof Number count ? count.longValue() : 0)
                .sum();
        if (deaths > countedDeaths) {
            unheardDeaths.failed(null);
        }
        countedDeaths = deaths;
        return unheardDeaths.failing("Its threads keep dying and being replaced. The client's log says why");
    }

    @Override
    public void start() {
        // The factory ignores a start while it has a client, even a closed one.
        if (!isStillConnected()) {
            factory.stop();
        }
        fatal = null;
        replacedThreads.succeeded();
        unheardDeaths.succeeded();
        factory.start();
    }

    // Waits for the shutdown itself: the factory gives up at its close timeout, with the state directory locked.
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
    public boolean isStillConnected() {
        KafkaStreams client = factory.getKafkaStreams();
        return client != null && client.state().isRunningOrRebalancing();
    }

    @Override
    public boolean isFinishing() {
        return RunningTime.nanoTime() - stopBegan < LONGEST_CLOSE.toNanos();
    }

    /** Gives the application's answer or, where it has no handler, the one that Kafka gives by default. */
    private final class NotingHandler implements StreamsUncaughtExceptionHandler {

        private final @Nullable StreamsUncaughtExceptionHandler own;

        NotingHandler(@Nullable StreamsUncaughtExceptionHandler own) {
            this.own = own;
        }

        @Override
        public StreamThreadExceptionResponse handle(Throwable exception) {
            fatal = exception;
            StreamThreadExceptionResponse response =
                    own == null ? StreamThreadExceptionResponse.SHUTDOWN_CLIENT : own.handle(exception);
            if (response == StreamThreadExceptionResponse.REPLACE_THREAD) {
                fatal = null;
                replacedThreads.failed(exception);
            }
            return response;
        }
    }
}
