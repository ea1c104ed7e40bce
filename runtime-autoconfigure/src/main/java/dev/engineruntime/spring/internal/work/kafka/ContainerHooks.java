package dev.engineruntime.spring.internal.work.kafka;

import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.work.listener.AsyncResults;
import dev.engineruntime.spring.internal.work.listener.Hook;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.event.KafkaEvent;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.BatchInterceptor;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.DelegatingMessageListener;
import org.springframework.kafka.listener.RecordInterceptor;
import org.springframework.kafka.listener.adapter.MessagingMessageListenerAdapter;

/** All that the engine puts into one Kafka container. Most of it takes effect at the container's next start. */
final class ContainerHooks {
    private final AbstractMessageListenerContainer<?, ?> container;
    private final ConsumerEvents events;
    private final @Nullable RunInterceptors interceptors;
    private final Hook executor;
    private final @Nullable FailedPollsHook failedPolls;
    private final Hook records;
    private final Hook batches;
    private final boolean missesAsyncResults;

    /** The interceptors are {@code null} for a Cloud Stream binding, whose channel records the runs. */
    ContainerHooks(
            AbstractMessageListenerContainer<?, ?> container,
            ConsumerEvents events,
            @Nullable RunInterceptors interceptors) {
        this.container = container;
        this.events = events;
        this.interceptors = interceptors;
        this.executor = new Hook(events);
        this.failedPolls = interceptors == null ? null : new FailedPollsHook(container, events);
        this.records = new Hook(events);
        this.batches = new Hook(events);
        this.missesAsyncResults = interceptors != null && !followAsyncResults();
        if (container.getApplicationEventPublisher() == null) {
            container.setApplicationEventPublisher(event -> {
                if (event instanceof KafkaEvent ofKafka) {
                    events.on(ofKafka);
                }
            });
        }
    }

    AbstractMessageListenerContainer<?, ?> container() {
        return container;
    }

    boolean recordsRuns() {
        return interceptors != null;
    }

    boolean missesAsyncResults() {
        return missesAsyncResults;
    }

    void keepInPlace() {
        ContainerProperties properties = container.getContainerProperties();
        executor.ensure(
                properties.getListenerTaskExecutor(),
                () -> properties.setListenerTaskExecutor(new ConsumerExecutor(container, events, failedPolls)));
        if (interceptors != null) {
            keepInterceptors(container, interceptors);
        }
        if (failedPolls != null && !container.isRunning()) {
            failedPolls.putInForNextStart();
        }
    }

    // Reads the fields, not the getters: OpenTelemetry's agent wraps what those return, and would double every span.
    @SuppressWarnings("unchecked")
    private <K, V> void keepInterceptors(AbstractMessageListenerContainer<K, V> typed, RunInterceptors ours) {
        if (PrivateMember.KAFKA_RECORD_INTERCEPTOR.exists() && PrivateMember.KAFKA_BATCH_INTERCEPTOR.exists()) {
            RecordInterceptor<K, V> ofRecords =
                    PrivateMember.KAFKA_RECORD_INTERCEPTOR.read(typed, RecordInterceptor.class);
            BatchInterceptor<K, V> ofBatches =
                    PrivateMember.KAFKA_BATCH_INTERCEPTOR.read(typed, BatchInterceptor.class);
            records.ensure(ofRecords, () -> typed.setRecordInterceptor(ours.aheadOfRecords(ofRecords)));
            batches.ensure(ofBatches, () -> typed.setBatchInterceptor(ours.aheadOfBatches(ofBatches)));
        }
    }

    /** Makes an asynchronous listener's runs end with its future. Returns {@code false} if that hook fails. */
    private boolean followAsyncResults() {
        Object listener = container.getContainerProperties().getMessageListener();
        while (listener instanceof DelegatingMessageListener<?> outer) {
            listener = outer.getDelegate();
        }
        if (!(listener instanceof MessagingMessageListenerAdapter<?, ?> adapter && adapter.isAsyncReplies())) {
            return true;
        }
        Consumers consumers = events.of(container);
        consumers.setResultsEndRuns(
                AsyncResults.follow(adapter, PrivateMember.KAFKA_HANDLER, "handlerMethod", consumers.runs()));
        return consumers.resultsEndRuns();
    }
}
