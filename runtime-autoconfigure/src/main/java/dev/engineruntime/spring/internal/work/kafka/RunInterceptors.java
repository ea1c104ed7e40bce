package dev.engineruntime.spring.internal.work.kafka;

import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.config.AbstractKafkaListenerContainerFactory;
import org.springframework.kafka.listener.BatchInterceptor;
import org.springframework.kafka.listener.CompositeBatchInterceptor;
import org.springframework.kafka.listener.CompositeRecordInterceptor;
import org.springframework.kafka.listener.RecordInterceptor;
import org.springframework.kafka.listener.SeekUtils;
import org.springframework.kafka.listener.ThreadStateProcessor;

/** Records each record or batch as a run. These go before the application's interceptors, which can hang too. */
final class RunInterceptors {

    private final ConsumerEvents events;

    RunInterceptors(ConsumerEvents events) {
        this.events = events;
    }

    /** Hooks a factory, because the containers that it makes may be started before the watch finds them. */
    <K, V> void addTo(AbstractKafkaListenerContainerFactory<?, K, V> factory) {
        factory.setRecordInterceptor(aheadOfRecords(factory.getRecordInterceptor()));
        factory.setBatchInterceptor(aheadOfBatches(factory.getBatchInterceptor()));
    }

    <K, V> RecordInterceptor<K, V> aheadOfRecords(@Nullable RecordInterceptor<K, V> own) {
        return own == null ? new OfRecords<>() : new CompositeRecordInterceptor<>(new OfRecords<>(), own);
    }

    <K, V> BatchInterceptor<K, V> aheadOfBatches(@Nullable BatchInterceptor<K, V> own) {
        return own == null ? new OfBatches<>() : new CompositeBatchInterceptor<>(new OfBatches<>(), own);
    }

    private abstract class OfRuns implements ThreadStateProcessor {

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
                thread.pollEnded();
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
            } else if (thread != null && failure != null && SeekUtils.isBackoffException(failure)) {
                // A retry topic's record is not due yet, and has not reached the handler.
                thread.runSkipped();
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
}
