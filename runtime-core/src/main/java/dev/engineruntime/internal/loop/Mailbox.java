package dev.engineruntime.internal.loop;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.text.Throwables;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands a decision's items to one receiver, in order, on a borrowed thread. A receiver that is slow, throws or leaves
 * an interrupt behind affects only the item that it was given.
 */
public final class Mailbox<T> {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);

    private final String name;
    private final Job.Kind kind;
    private final JobQueue jobs;
    private final int capacity;
    private final Consumer<? super T> receiver;
    private final Queue<T> items = new ConcurrentLinkedQueue<>();
    private final AtomicInteger size = new AtomicInteger();
    private final AtomicLong dropped = new AtomicLong();
    private volatile @Nullable Job delivery;

    public Mailbox(String name, Job.Kind kind, JobQueue jobs, int capacity, Consumer<? super T> receiver) {
        this.name = name;
        this.kind = kind;
        this.jobs = jobs;
        this.capacity = capacity;
        this.receiver = receiver;
    }

    /** Drops the item when the receiver is too far behind, so that it cannot exhaust the heap. */
    public void offer(T item) {
        if (size.get() >= capacity) {
            dropped.incrementAndGet();
            return;
        }
        items.add(item);
        if (size.getAndIncrement() == 0) {
            delivery = jobs.add(new Job(kind, name, null, this::deliver));
        }
    }

    public boolean isWaitingForThread() {
        Job latest = delivery;
        return latest != null && !latest.hasThread();
    }

    /** Waits for the receiver to catch up, until the deadline on the system's clock. Not for decisions. */
    public void awaitDelivery(long deadline) {
        Job caller = Job.current();
        boolean ownReceiver = caller != null && caller.equals(delivery);
        while (!ownReceiver && size.get() > 0 && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(100_000);
        }
    }

    // Nothing may escape: the count would stay above zero, and no later offer would start a delivery.
    private void deliver() {
        do {
            Throwable thrown = null;
            try {
                receiver.accept(items.remove());
            } catch (Throwable failure) {
                thrown = failure;
            }
            try {
                Thread.interrupted();
                warnOfTrouble(thrown);
            } catch (Throwable unloggable) {
                // The log is broken or the heap is full, and the later items matter more.
            }
        } while (size.decrementAndGet() > 0);
    }

    private void warnOfTrouble(@Nullable Throwable thrown) {
        if (thrown != null) {
            log.warn("{} threw, and will still get later events", name, Throwables.forLog(thrown));
        }
        if (dropped.get() > 0 && size.get() == 1) {
            log.warn("{} was too slow, and missed {} events", name, dropped.getAndSet(0));
        }
    }
}
