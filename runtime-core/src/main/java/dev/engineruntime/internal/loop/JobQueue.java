package dev.engineruntime.internal.loop;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The jobs that decisions have asked for. Each waits here until it has a thread, so a lack of threads loses none. */
public final class JobQueue {

    private final Workers workers;

    // Apart, because an idle thread can take a hook while no new one can be made for a task.
    private final Queue<Job> forSharedThreads = new ArrayDeque<>();
    private final Queue<Job> forFreshThreads = new ArrayDeque<>();
    private final Queue<Job> deliveries = new ArrayDeque<>();

    private boolean jvmNeeded;
    private boolean jvmKeptAlive;
    private long refusals;
    private volatile @Nullable Job refused;

    public JobQueue(Workers workers) {

        this.workers = workers;
    }

    public Job add(Job job) {
        Job.Kind kind = job.kind();
        (kind == Job.Kind.DELIVERY ? deliveries : kind.needsFreshThread() ? forFreshThreads : forSharedThreads)
                .add(job);
        return job;
    }

    public void interrupt(Job job) {
        Job internalJob = job.interrupt();
        if (internalJob != null) {
            add(internalJob);
        }
    }

    public void keepJvmAlive(boolean needed) {
        jvmNeeded = needed;
    }

    /** Starts what it can, apart from deliveries. The loop's thread calls it between decisions. */
    public void dispatch() {
        Job fresh = startAll(forFreshThreads);
        Job shared = startAll(forSharedThreads);
        refused = fresh != null ? fresh : shared;
        refusals += refused == null ? 0 : 1;
        // An exit that waits for its thread must not be overtaken by the end of the JVM.
        boolean alive = jvmNeeded || (jvmKeptAlive && fresh != null);
        if (alive != jvmKeptAlive && workers.tryKeepJvmAlive(alive)) {
            jvmKeptAlive = alive;
        }
    }

    /** Apart from {@link #dispatch}, so that a burst of decisions can wake the log once. */
    public void dispatchDeliveries() {
        startAll(deliveries);
    }

    public boolean isEmpty() {
        return refused == null && deliveries.isEmpty() && jvmNeeded == jvmKeptAlive;
    }

    /** The job that waits for a thread at the head of the queue. Any thread may ask. */
    public @Nullable Job refused() {
        return refused;
    }

    /** Grows for as long as a job waits for a thread. For the loop's thread only. */
    public long refusals() {
        return refusals;
    }

    private @Nullable Job startAll(Queue<Job> jobs) {
        for (Job job = jobs.peek(); job != null; job = jobs.peek()) {
            if (!workers.tryStart(job)) {
                return job;
            }
            jobs.remove();
            job.gotThread();
        }
        return null;
    }
}
