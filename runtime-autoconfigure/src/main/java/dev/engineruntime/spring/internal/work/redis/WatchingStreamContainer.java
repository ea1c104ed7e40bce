package dev.engineruntime.spring.internal.work.redis;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.WorkRuns;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.stream.Record;
import org.springframework.data.redis.stream.StreamListener;
import org.springframework.data.redis.stream.StreamMessageListenerContainer;
import org.springframework.data.redis.stream.Subscription;

/** Stands in for a stream container bean, to see the handlers and the errors of the subscriptions made through it. */
final class WatchingStreamContainer<K, V extends Record<K, ?>> implements StreamMessageListenerContainer<K, V> {

    private final StreamMessageListenerContainer<K, V> container;
    private final WorkRuns runs = WorkRuns.create();

    @GuardedBy("this")
    private Map<Subscription, StreamSubscription> known = new HashMap<>();

    WatchingStreamContainer(StreamMessageListenerContainer<K, V> container) {
        this.container = container;
    }

    WorkRuns runs() {
        return runs;
    }

    /** All that it has, also those that were made before it became a bean. */
    synchronized List<StreamSubscription> subscriptions() {
        ListingProbe probe = new ListingProbe();
        container.remove(probe);
        Map<Subscription, StreamSubscription> present = new HashMap<>();
        for (Subscription handle : probe.listed) {
            StreamSubscription old = known.get(handle);
            present.put(handle, old != null ? old : new StreamSubscription(handle, null));
        }
        known = present;
        return probe.listed.stream().map(present::get).toList();
    }

    @Override
    public synchronized Subscription register(StreamReadRequest<K> request, StreamListener<K, V> listener) {
        if (request == null || listener == null) {
            return container.register(request, listener);
        }
        StreamReader reader = new StreamReader(request, runs);
        Subscription handle = container.register(reader.watching(request), reader.watching(listener));
        known.values().forEach(old -> old.giveWayTo(reader));
        known.put(handle, new StreamSubscription(handle, reader));
        return handle;
    }

    @Override
    public void remove(Subscription subscription) {
        container.remove(subscription);
    }

    @Override
    public synchronized void start() {
        if (!container.isRunning()) {
            subscriptions().forEach(StreamSubscription::starting);
        }
        container.start();
    }

    @Override
    public void stop() {
        container.stop();
    }

    @Override
    public void stop(Runnable callback) {
        container.stop(callback);
    }

    @Override
    public boolean isRunning() {
        return container.isRunning();
    }

    @Override
    public boolean isAutoStartup() {
        return container.isAutoStartup();
    }

    @Override
    public boolean isPauseable() {
        return container.isPauseable();
    }

    @Override
    public int getPhase() {
        return container.getPhase();
    }

    /** Lists the container's subscriptions, which have no getter: {@code remove} passes each to {@code equals}. */
    private static final class ListingProbe implements Subscription {

        private final List<Subscription> listed = new ArrayList<>();

        @Override
        public boolean equals(@Nullable Object other) {
            if (other instanceof Subscription subscription && !(other instanceof ListingProbe)) {
                listed.add(subscription);
            }
            return this == other;
        }

        @Override
        public int hashCode() {
            return 0;
        }

        @Override
        public boolean isActive() {
            return false;
        }

        @Override
        public boolean await(Duration timeout) {
            return false;
        }

        @Override
        public void cancel() {
            // The probe is no real subscription, so there is nothing to cancel.
        }
    }
}
