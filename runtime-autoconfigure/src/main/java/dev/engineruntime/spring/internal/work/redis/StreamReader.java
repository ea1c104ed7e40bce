package dev.engineruntime.spring.internal.work.redis;

import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.work.listener.RepeatedFailure;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.core.convert.ConversionException;
import org.springframework.dao.QueryTimeoutException;
import org.springframework.data.redis.connection.stream.Consumer;
import org.springframework.data.redis.connection.stream.Record;
import org.springframework.data.redis.stream.StreamListener;
import org.springframework.data.redis.stream.StreamMessageListenerContainer.ConsumerStreamReadRequest;
import org.springframework.data.redis.stream.StreamMessageListenerContainer.StreamReadRequest;
import org.springframework.data.redis.stream.StreamMessageListenerContainer.StreamReadRequestBuilder;

/** The hooks of one subscription. They record its runs, and the exception that ends it. */
final class StreamReader {

    private static final Duration LONGEST_REFUSAL = Duration.ofSeconds(15);

    private final Object key;
    private final @Nullable Consumer consumer;
    private final WorkRuns runs;
    private volatile @Nullable Throwable endedBy;
    private final RepeatedFailure reads = new RepeatedFailure();
    private volatile @Nullable Throwable handlerFailure;
    private volatile long readFailedAt = RunningTime.nanoTime();
    private volatile boolean threadEnded;
    private volatile @Nullable Tolerated tolerated;

    StreamReader(StreamReadRequest<?> request, WorkRuns runs) {
        this.key = request.getStreamOffset().getKey();
        this.consumer = request instanceof ConsumerStreamReadRequest<?> inGroup ? inGroup.getConsumer() : null;
        this.runs = runs;
    }

    /** A copy of the request that records each error, and whether it cancels the subscription. */
    <K> StreamReadRequest<K> watching(StreamReadRequest<K> request) {
        Predicate<Throwable> cancels = request.getCancelSubscriptionOnError();
        StreamReadRequestBuilder<K> copy = StreamReadRequest.builder(request.getStreamOffset())
                .cancelOnError(thrown -> {
                    boolean cancelling = cancels.test(thrown);
                    if (cancelling && endedBy == null) {
                        endedBy = thrown;
                    }
                    noteFailure(thrown);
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
            reads.succeeded();
            WorkRuns.Run run = runs.begin();
            try {
                listener.onMessage(message);
                run.succeeded();
            } catch (Throwable thrown) {
                run.failed(thrown);
                handlerFailure = thrown;
                // The container catches only RuntimeException. Others end the thread, though isActive() stays true.
                if (!(thrown instanceof RuntimeException)) {
                    endedBy = thrown;
                    threadEnded = true;
                }
                throw thrown;
            } finally {
                // The container silently cancels a subscription whose thread is left interrupted.
                if (Thread.currentThread().isInterrupted() && endedBy == null) {
                    endedBy = new InterruptedException("Its handler left the thread's interrupt flag set");
                }
            }
        };
    }

    WorkCondition conditionWhileActive() {
        WorkCondition failing = reads.failing("Its reads of " + stream() + " keep failing");
        if (failing != null) {
            return failing;
        }
        return tolerated == null || PrivateMember.REDIS_POLL_TASK.exists()
                ? WorkCondition.ok()
                : WorkCondition.unknown(PrivateMember.REDIS_POLL_TASK.warning());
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
        reads.succeeded();
        endedBy = null;
        threadEnded = false;
        tolerated = null;
    }

    // An error handler that throws ends the thread too, and the subscription goes on saying that it is active.
    void lookForItsThread() {
        Tolerated last = tolerated;
        if (last != null && !PrivateMember.REDIS_POLL_TASK.mayBeRunningOn(last.thread())) {
            endedBy = last.cause();
            threadEnded = true;
        }
    }

    // Failures of the handler, of a conversion and of a read all arrive here. The handler's are counted already.
    private void noteFailure(Throwable thrown) {
        if (!thrown.equals(handlerFailure) && thrown instanceof ConversionException) {
            runs.begin().failed(thrown);
        } else if (!thrown.equals(handlerFailure)) {
            // A read that is refused is tried again at once. So after a long gap, others must have succeeded.
            long now = RunningTime.nanoTime();
            if (now - readFailedAt > LONGEST_REFUSAL.toNanos()
                    && !(thrown instanceof QueryTimeoutException)
                    && Throwables.chain(thrown).stream().noneMatch(SocketTimeoutException.class::isInstance)) {
                reads.succeeded();
            }
            readFailedAt = now;
            reads.failed(thrown);
        }
        handlerFailure = null;
    }

    private record Tolerated(Throwable cause, Thread thread) {}
}
