package dev.engineruntime.internal.lifecycle;

import dev.engineruntime.internal.host.RequestGate;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Counts requests in flight. A start of the runtime opens it, and a drain shuts it. */
public final class CountingGate implements RequestGate {

    private final boolean refuses;
    private final AtomicInteger requests = new AtomicInteger();
    private final AtomicInteger handedOver = new AtomicInteger();

    @SuppressWarnings("ThreadLocalUsage") // A request of one runtime means nothing to another.
    private final ThreadLocal<@Nullable Ticket> current = new ThreadLocal<>();

    private volatile boolean shut = true;
    private volatile boolean closing;

    public CountingGate(boolean refuses) {
        this.refuses = refuses;
    }

    @Override
    public @Nullable Ticket enter() {
        // Counting comes first, so a drain that shuts the gate and then reads the count cannot miss a request.
        requests.incrementAndGet();
        Ticket ticket = new CountedTicket();
        if (!shut) {
            return ticket;
        }
        ticket.release();
        return refuses ? null : ticket;
    }

    @Override
    public boolean isClosing() {
        return closing;
    }

    @Override
    public boolean isRefusing() {
        return shut && refuses;
    }

    @Override
    public int requests() {
        return requests.get();
    }

    @Override
    public int inFlight() {
        return requests.get() + handedOver.get();
    }

    @Override
    public @Nullable Ticket workFor(@Nullable Ticket ticket) {
        Ticket before = current.get();
        current.set(ticket);
        return before;
    }

    @Override
    public @Nullable Ticket currentTicket() {
        return current.get();
    }

    /** Stops counting the calling thread's request, so that a stop which it asks for does not wait for it. */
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

    /** Holds the counter that it is counted in. It extends the reference so that a request allocates one object. */
    private final class CountedTicket extends AtomicReference<@Nullable AtomicInteger> implements Ticket {

        CountedTicket() {
            super(requests);
        }

        @Override
        public void release() {
            AtomicInteger count = getAndSet(null);
            if (count != null) {
                count.decrementAndGet();
            }
        }

        @Override
        public boolean handOver() {
            handedOver.incrementAndGet();
            boolean moved = compareAndSet(requests, handedOver);
            (moved ? requests : handedOver).decrementAndGet();
            return moved;
        }
    }
}
