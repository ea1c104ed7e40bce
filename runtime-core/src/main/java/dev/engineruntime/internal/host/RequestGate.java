package dev.engineruntime.internal.host;

import org.jspecify.annotations.Nullable;

/** Counts the application's requests, and refuses them while its modules are down. It takes no lock. */
public interface RequestGate {

    /** Returns {@code null} if the request is to be refused. */
    @Nullable
    Ticket enter();

    /** Whether responses should tell clients to reconnect. */
    boolean isClosing();

    /** Whether {@link #enter} refuses. */
    boolean isRefusing();

    /** The requests in flight, without those that were {@linkplain Ticket#handOver handed over}. */
    int requests();

    /** The requests in flight, including those that were handed over. */
    int inFlight();

    /** Notes which request this thread works for, and returns what was noted before. */
    @Nullable
    Ticket workFor(@Nullable Ticket ticket);

    @Nullable
    Ticket currentTicket();

    default void onBehalfOf(Ticket ticket, Runnable work) {
        Ticket outer = workFor(ticket);
        try {
            work.run();
        } finally {
            workFor(outer);
        }
    }

    /** One request in flight. */
    interface Ticket {

        /** May be called more than once. */
        void release();

        /** Leaves the wait to a participant that already counts the request. Returns whether it was still in flight. */
        default boolean handOver() {
            return false;
        }
    }
}
