package dev.engineruntime.internal.lifecycle;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Counts the application's requests and refuses them while its modules are down. It takes no lock. */
public final class RequestGate {

    private final boolean refuses;
    private final AtomicInteger inFlight = new AtomicInteger();

    @SuppressWarnings("ThreadLocalUsage") // A request of one runtime means nothing to another.
    private final ThreadLocal<@Nullable Ticket> current = new ThreadLocal<>();

    private volatile boolean shut = true;
    private volatile boolean closing;

    public RequestGate(boolean refuses) {
        this.refuses = refuses;
    }

    /** Returns {@code null} if the request is to be refused. */
    public @Nullable Ticket enter() {
        // Counting comes first, so a drain that shuts the gate and then reads the count cannot miss a request.
        inFlight.incrementAndGet();
        Ticket ticket = new Ticket();
        if (!shut) {
            return ticket;
        }
        ticket.release();
        return refuses ? null : ticket;
    }

    /** Whether responses should tell clients to reconnect. */
    public boolean isClosing() {
        return closing;
    }

    public int inFlight() {
        return inFlight.get();
    }

    /** Notes which request this thread works for, and returns what was noted before. */
    public @Nullable Ticket workFor(@Nullable Ticket ticket) {
        Ticket before = current.get();
        current.set(ticket);
        return before;
    }

    public @Nullable Ticket currentTicket() {
        return current.get();
    }

    /** Keeps a drain from waiting for the request that asks for it. */
    public void excuseCaller() {
        Ticket ticket = current.get();
        if (ticket != null) {
            ticket.release();
        }
    }

    public void open() {
        closing = false;
        shut = false;
    }

    boolean isShut() {
        return shut;
    }

    void announceClosing() {
        closing = true;
    }

    void shut() {
        shut = true;
    }

    /** One request in flight. */
    public final class Ticket {

        private final AtomicBoolean released = new AtomicBoolean();

        /** May be called more than once. */
        public void release() {
            if (released.compareAndSet(false, true)) {
                inFlight.decrementAndGet();
            }
        }
    }
}
