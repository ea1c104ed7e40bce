package dev.engineruntime.spring.internal.work.redis;

import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.watch.Stacks;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.stream.Consumer;
import org.springframework.data.redis.connection.stream.Record;
import org.springframework.data.redis.stream.StreamListener;
import org.springframework.data.redis.stream.StreamMessageListenerContainer.ConsumerStreamReadRequest;
import org.springframework.data.redis.stream.StreamMessageListenerContainer.StreamReadRequest;
import org.springframework.data.redis.stream.StreamMessageListenerContainer.StreamReadRequestBuilder;

/** The hooks of one subscription. They record its runs, and the exception that ends it. */
final class StreamReader {

    private final Object key;
    private final @Nullable Consumer consumer;
    private final WorkRuns runs;
    private volatile @Nullable Throwable endedBy;
    private volatile boolean threadEnded;
    private volatile @Nullable Tolerated tolerated;

    StreamReader(StreamReadRequest<?> request, WorkRuns runs) {
        this.key = request.getStreamOffset().getKey();
        this.consumer = request instanceof ConsumerStreamReadRequest<?> inGroup ? inGroup.getConsumer() : null;
        this.runs = runs;
    }

    /** The same request, whose decision to cancel is seen. */
    <K> StreamReadRequest<K> watching(StreamReadRequest<K> request) {
        Predicate<Throwable> cancels = request.getCancelSubscriptionOnError();
        StreamReadRequestBuilder<K> copy = StreamReadRequest.builder(request.getStreamOffset())
                .cancelOnError(thrown -> {
                    boolean cancelling = cancels.test(thrown);
                    if (cancelling && endedBy == null) {
                        endedBy = thrown;
                    }
                    tolerated = cancelling ? null : new Tolerated(thrown, Thread.currentThread());
                    return cancelling;
                });
        if (request.getErrorHandler() != null) {
            copy.errorHandler(request.getErrorHandler());
        }
        return request instanceof ConsumerStreamReadRequest<K> inGroup
                ? copy.consumer(inGroup.getConsumer())
                        .autoAcknowledge(inGroup.isAutoAcknowledge())
                        .build()
                : copy.build();
    }

    <K, V extends Record<K, ?>> StreamListener<K, V> watching(StreamListener<K, V> listener) {
        return message -> {
            WorkRuns.Run run = runs.begin();
            try {
                listener.onMessage(message);
                run.succeeded();
            } catch (Throwable thrown) {
                run.failed(thrown);
                // Anything else ends the thread, and the subscription goes on saying that it is active.
                if (!(thrown instanceof RuntimeException)) {
                    endedBy = thrown;
                    threadEnded = true;
                }
                throw thrown;
            }
        };
    }

    String stream() {
        return key instanceof String name ? name : "a stream";
    }

    boolean readsTheSameAs(StreamReader other) {
        return Objects.deepEquals(key, other.key) && Objects.equals(consumer, other.consumer);
    }

    @Nullable
    Throwable endedBy() {
        return endedBy;
    }

    boolean hasLostItsThread() {
        return threadEnded;
    }

    void forget() {
        endedBy = null;
        threadEnded = false;
        tolerated = null;
    }

    // An error handler that throws ends the thread too, and the subscription goes on saying that it is active.
    void lookForItsThread() {
        Tolerated last = tolerated;
        if (last != null
                && !Stacks.mayBeIn(last.thread(), "org.springframework.data.redis.stream.StreamPollTask", "run")) {
            endedBy = last.cause();
            threadEnded = true;
        }
    }

    private record Tolerated(Throwable cause, Thread thread) {}
}
