package dev.engineruntime.internal.host;

import org.jspecify.annotations.Nullable;

/** Counts the application's requests, and refuses them while its modules are down. It takes no lock. */
public interface RequestGate {

    /** Returns {@code null} if the request is to be refused. */
    @Nullable
    Ticket enter();

    /** Whether responses should tell clients to reconnect. */
    boolean isClosing();

    int inFlight();

    /** Notes which request this thread works for, and returns what was noted before. */
    @Nullable
    Ticket workFor(@Nullable Ticket ticket);

    @Nullable
    Ticket currentTicket();

    /** One request in flight. */
    interface Ticket {

        /** May be called more than once. */
        void release();
    }
}
