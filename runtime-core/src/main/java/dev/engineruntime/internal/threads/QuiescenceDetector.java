package dev.engineruntime.internal.threads;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Job;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Tells a test clock when a runtime has done all it can without time passing. Jobs that return, sleep on the clock or
 * wait for a command are tracked exactly. One that blocks on something else can only be judged by watching its thread
 * for a while.
 */
public final class QuiescenceDetector {

    private static final long PARKED_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long TIMED_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long BUSY_NANOS = TimeUnit.SECONDS.toNanos(3);
    private static final int LEAST_LOOKS = 100;
    private static final long GIVE_UP_NANOS = TimeUnit.SECONDS.toNanos(30);

    private final DecisionLoop loop;
    private final LoopThread loopThread;
    private final ThreadWorkers workers;

    @GuardedBy("this")
    private final Map<Job, Sighting> sightings = new HashMap<>();

    public QuiescenceDetector(DecisionLoop loop, LoopThread loopThread, ThreadWorkers workers) {
        this.loop = loop;
        this.loopThread = loopThread;
        this.workers = workers;
    }

    public synchronized void awaitQuiescence() {
        long began = System.nanoTime();
        while (!isQuiescent()) {
            if (System.nanoTime() - began > GIVE_UP_NANOS) {
                throw new IllegalStateException(
                        "The runtime does not come to rest. Does a module crash with no backoff?");
            }
            LockSupport.parkNanos(20_000);
        }
    }

    private synchronized boolean isQuiescent() {
        long decided = loop.decisionsMade();
        long finished = workers.finished();
        boolean resting = loopThread.isQuiescent();
        sightings.keySet().removeIf(Job::isOver);
        for (Job job : workers.unfinished()) {
            resting &= sightings.computeIfAbsent(job, unused -> new Sighting()).isResting(job);
        }
        return resting && loopThread.isQuiescent() && decided == loop.decisionsMade() && finished == workers.finished();
    }

    private static final class Sighting {

        private int wakeUps = -1;
        private int looks;
        private long since;
        private Thread.State state = Thread.State.NEW;
        private long inStateSince;

        boolean isResting(Job job) {
            Thread thread = job.thread();
            if (thread == null) {
                return false;
            }
            BooleanSupplier woken = job.wokenBy();
            if (woken != null) {
                return !woken.getAsBoolean() && !thread.isInterrupted();
            }
            return isBlocked(thread, job.wakeUps());
        }

        private boolean isBlocked(Thread thread, int wakeUpsSoFar) {
            long now = System.nanoTime();
            Thread.State seen = thread.isInterrupted() ? Thread.State.RUNNABLE : thread.getState();
            if (wakeUps != wakeUpsSoFar) {
                wakeUps = wakeUpsSoFar;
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
