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

/** Hands items to one receiver, in order, on a borrowed thread. A slow receiver delays only its own items. */
public final class Mailbox<T> {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);

    private final String name;
    private final Workers workers;
    private final int capacity;
    private final Consumer<? super T> receiver;
    private final Queue<T> items = new ConcurrentLinkedQueue<>();
    private final AtomicInteger size = new AtomicInteger();
    private final AtomicLong dropped = new AtomicLong();
    private volatile @Nullable Job delivery;

    public Mailbox(String name, Workers workers, int capacity, Consumer<? super T> receiver) {
        this.name = name;
        this.workers = workers;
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
            Job job = new Job(name, true, this::deliver, (ended, thrown) -> discardIf(thrown != null));
            delivery = job;
            workers.run(job);
        }
    }

    /** Waits for the receiver to catch up, until the deadline on the system's clock. */
    public void awaitDelivery(long deadline) {
        Job caller = Job.current();
        boolean ownReceiver = caller != null && caller.equals(delivery);
        while (!ownReceiver && size.get() > 0 && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(100_000);
        }
    }

    private void deliver() {
        do {
            try {
                receiver.accept(items.remove());
            } catch (RuntimeException | Error thrown) {
                log.warn("{} threw, and will still get later events", name, Throwables.forLog(thrown));
            }
            if (dropped.get() > 0 && size.get() == 1) {
                log.warn("{} was too slow, and missed {} events", name, dropped.getAndSet(0));
            }
        } while (size.decrementAndGet() > 0);
    }

    // Without a thread to deliver them, the items go: otherwise no later offer would start a delivery.
    private void discardIf(boolean undelivered) {
        if (undelivered) {
            do {
                items.poll();
                dropped.incrementAndGet();
            } while (size.decrementAndGet() > 0);
        }
    }
}
