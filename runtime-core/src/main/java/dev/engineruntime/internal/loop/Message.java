package dev.engineruntime.internal.loop;

import org.jspecify.annotations.Nullable;

/**
 * An event on its way to a decision. It is its own link in the queue, so one that was made in advance can be posted
 * with a full heap.
 */
public abstract class Message {

    @Nullable
    Message next;

    volatile boolean queued;

    /** Runs on the loop's thread. */
    protected abstract void decide();

    public static Message of(Runnable decision) {
        return new Message() {
            @Override
            protected void decide() {
                decision.run();
            }
        };
    }
}
