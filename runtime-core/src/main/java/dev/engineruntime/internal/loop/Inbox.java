package dev.engineruntime.internal.loop;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The messages that wait. Any thread adds, in constant time and without allocating, and one thread takes. */
final class Inbox {

    /** Newest first. */
    private final AtomicReference<@Nullable Message> arrived = new AtomicReference<>();

    /** Oldest first. Only the taker touches it. */
    private @Nullable Message batch;

    /** Does nothing for a message that already waits. A stack overflow in here leaves it added or not, never half. */
    void add(Message message) {
        synchronized (message) {
            if (message.queued) {
                return;
            }
            message.queued = true;
            boolean added = false;
            try {
                do {
                    message.next = arrived.get();
                } while (!arrived.compareAndSet(message.next, message));
                added = true;
            } finally {
                if (!added) {
                    message.queued = false;
                }
            }
        }
    }

    boolean hasArrivals() {
        return arrived.get() != null;
    }

    boolean hasBatch() {
        return batch != null;
    }

    /** Makes the next batch of all that has arrived. The last batch must be used up. */
    void collectBatch() {
        for (Message newest = arrived.getAndSet(null); newest != null; ) {
            Message older = newest.next;
            newest.next = batch;
            batch = newest;
            newest = older;
        }
    }

    Message take() {
        Message oldest = requireNonNull(batch);
        batch = oldest.next;
        oldest.next = null;
        oldest.queued = false;
        return oldest;
    }
}
