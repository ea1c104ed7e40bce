package dev.engineruntime.internal.loop;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Tells a test clock when a runtime has done all it can without time passing. Jobs that return or sleep on the clock
 * are tracked exactly. One that blocks on something else can only be judged by watching its thread for a while.
 */
public final class RestWatch {

    private static final long PARKED_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long TIMED_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long BUSY_NANOS = TimeUnit.SECONDS.toNanos(3);
    private static final int LEAST_LOOKS = 100;
    private static final long GIVE_UP_NANOS = TimeUnit.SECONDS.toNanos(30);

    private final DecisionLoop loop;
    private final Map<Job, Sighting> jobs = new ConcurrentHashMap<>();
    private final Map<Thread, Sighting> detached = new ConcurrentHashMap<>();
    private final AtomicLong changes = new AtomicLong();

    public RestWatch(DecisionLoop loop) {
        this.loop = loop;
    }

    void queued(Job job) {
        jobs.put(job, new Sighting());
        changes.incrementAndGet();
    }

    void reported(Job job) {
        changes.incrementAndGet();
        jobs.remove(job);
    }

    /** Takes a thread that is about to start. */
    void detached(Thread thread) {
        detached.put(thread, new Sighting());
        changes.incrementAndGet();
    }

    /** Notes the command that the present thread is about to wait for. */
    public void awaits(Future<?> command) {
        Sighting sighting = detached.get(Thread.currentThread());
        if (sighting != null) {
            sighting.awaited = command;
            sighting.waits.incrementAndGet();
        }
    }

    public synchronized void awaitRest() {
        long began = System.nanoTime();
        while (!isAtRest()) {
            if (System.nanoTime() - began > GIVE_UP_NANOS) {
                throw new IllegalStateException(
                        "The runtime does not come to rest. Does a module crash with no backoff?");
            }
            LockSupport.parkNanos(20_000);
        }
    }

    private boolean isAtRest() {
        long decided = loop.progress();
        long changed = changes.get();
        boolean resting = true;
        for (Map.Entry<Job, Sighting> job : jobs.entrySet()) {
            resting &= job.getValue().isResting(job.getKey());
        }
        detached.keySet().removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
        for (Map.Entry<Thread, Sighting> thread : detached.entrySet()) {
            resting &= thread.getValue().isResting(thread.getKey());
        }
        return resting && decided >= 0 && decided == loop.progress() && changed == changes.get();
    }

    private static final class Sighting {

        private final AtomicInteger waits = new AtomicInteger();
        private volatile @Nullable Future<?> awaited;
        private int pokes = -1;
        private int looks;
        private long since;
        private Thread.State state = Thread.State.NEW;
        private long inStateSince;

        boolean isResting(Job job) {
            Thread thread = job.thread();
            if (thread == null) {
                return false;
            }
            CountDownLatch nap = job.nap();
            if (nap != null) {
                return nap.getCount() > 0 && !job.wasInterrupted();
            }
            return isBlocked(thread, job.pokes());
        }

        boolean isResting(Thread thread) {
            Future<?> command = awaited;
            if (command != null && !command.isDone()) {
                // The answer wakes it, so the watching begins afresh then.
                pokes = -1;
                return true;
            }
            return isBlocked(thread, waits.get());
        }

        private boolean isBlocked(Thread thread, int pokesSoFar) {
            long now = System.nanoTime();
            Thread.State seen = thread.isInterrupted() ? Thread.State.RUNNABLE : thread.getState();
            if (pokes != pokesSoFar) {
                pokes = pokesSoFar;
                since = now;
                inStateSince = now;
                looks = 0;
            }
            if (state != seen) {
                state = seen;
                inStateSince = now;
            }
            // Time alone would also pass while the whole JVM is paused.
            looks = Math.min(LEAST_LOOKS, looks + 1);
            return looks == LEAST_LOOKS
                    && switch (seen) {
                        case WAITING -> now - inStateSince > PARKED_NANOS;
                        case TIMED_WAITING -> now - since > TIMED_NANOS;
                        default -> now - since > BUSY_NANOS;
                    };
        }
    }
}
