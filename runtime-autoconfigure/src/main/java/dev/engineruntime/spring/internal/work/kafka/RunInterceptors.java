package dev.engineruntime.spring.internal.work.kafka;

import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.config.AbstractKafkaListenerContainerFactory;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.BatchInterceptor;
import org.springframework.kafka.listener.CompositeBatchInterceptor;
import org.springframework.kafka.listener.CompositeRecordInterceptor;
import org.springframework.kafka.listener.RecordInterceptor;
import org.springframework.kafka.listener.ThreadStateProcessor;

/** Records each record or batch as a run. It stands ahead of the application's interceptor, which may hang too. */
final class RunInterceptors {

    private final ConsumerEvents events;

    RunInterceptors(ConsumerEvents events) {
        this.events = events;
    }

    static boolean areIn(AbstractMessageListenerContainer<?, ?> container) {
        return container.getRecordInterceptor() instanceof Ours && container.getBatchInterceptor() instanceof Ours;
    }

    /** It takes effect at the container's next start. */
    <K, V> void addTo(AbstractMessageListenerContainer<K, V> container) {
        if (!areIn(container)) {
            container.setRecordInterceptor(aheadOfRecords(container.getRecordInterceptor()));
            container.setBatchInterceptor(aheadOfBatches(container.getBatchInterceptor()));
        }
    }

    /** For the containers that it will make, which may be started before they are found. */
    <K, V> void addTo(AbstractKafkaListenerContainerFactory<?, K, V> factory) {
        if (!(factory.getRecordInterceptor() instanceof Ours && factory.getBatchInterceptor() instanceof Ours)) {
            factory.setRecordInterceptor(aheadOfRecords(factory.getRecordInterceptor()));
            factory.setBatchInterceptor(aheadOfBatches(factory.getBatchInterceptor()));
        }
    }

    private <K, V> RecordInterceptor<K, V> aheadOfRecords(@Nullable RecordInterceptor<K, V> own) {
        if (own == null) {
            return new OfRecords<>();
        }
        return own instanceof Ours ? own : new BothOfRecords<>(new OfRecords<>(), own);
    }

    private <K, V> BatchInterceptor<K, V> aheadOfBatches(@Nullable BatchInterceptor<K, V> own) {
        if (own == null) {
            return new OfBatches<>();
        }
        return own instanceof Ours ? own : new BothOfBatches<>(new OfBatches<>(), own);
    }

    private interface Ours {}

    private abstract class OfRuns implements ThreadStateProcessor, Ours {

        @Override
        public void setupThreadState(Consumer<?, ?> consumer) {
            ConsumerThread thread = events.current();
            if (thread != null) {
                thread.polling();
            }
        }

        // Not every path reports an end, such as that of a batch which an interceptor has dropped.
        @Override
        public void clearThreadState(Consumer<?, ?> consumer) {
            ConsumerThread thread = events.current();
            if (thread != null) {
                thread.runSkipped();
            }
        }

        void begin() {
            ConsumerThread thread = events.current();
            if (thread != null) {
                thread.runBegins();
            }
        }

        void end(@Nullable Exception failure) {
            ConsumerThread thread = events.current();
            if (thread != null && failure == null) {
                thread.runSucceeded();
            } else if (thread != null && failure != null) {
                thread.runFailed(failure);
            }
        }
    }

    private final class OfRecords<K, V> extends OfRuns implements RecordInterceptor<K, V> {

        @Override
        public ConsumerRecord<K, V> intercept(ConsumerRecord<K, V> record, Consumer<K, V> consumer) {
            begin();
            return record;
        }

        @Override
        public void success(ConsumerRecord<K, V> record, Consumer<K, V> consumer) {
            end(null);
        }

        @Override
        public void failure(ConsumerRecord<K, V> record, Exception exception, Consumer<K, V> consumer) {
            end(exception);
        }
    }

    private final class OfBatches<K, V> extends OfRuns implements BatchInterceptor<K, V> {

        @Override
        public ConsumerRecords<K, V> intercept(ConsumerRecords<K, V> records, Consumer<K, V> consumer) {
            begin();
            return records;
        }

        @Override
        public void success(ConsumerRecords<K, V> records, Consumer<K, V> consumer) {
            end(null);
        }

        @Override
        public void failure(ConsumerRecords<K, V> records, Exception exception, Consumer<K, V> consumer) {
            end(exception);
        }
    }

    private static final class BothOfRecords<K, V> extends CompositeRecordInterceptor<K, V> implements Ours {

        BothOfRecords(RecordInterceptor<K, V> first, RecordInterceptor<K, V> second) {
            super(first, second);
        }
    }

    private static final class BothOfBatches<K, V> extends CompositeBatchInterceptor<K, V> implements Ours {

        BothOfBatches(BatchInterceptor<K, V> first, BatchInterceptor<K, V> second) {
            super(first, second);
        }
    }
}
