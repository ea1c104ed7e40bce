package dev.engineruntime.internal.loop;

import org.jspecify.annotations.Nullable;

/** Measures how long the loop has stood still, for one thread that looks at it now and then. It allocates nothing. */
public final class StallWatch {

    private final DecisionLoop loop;
    private final JobQueue jobs;
    private long lastLook;
    private long withoutDecision;
    private long withoutThread;
    private volatile long seenDecisions = -1;
    private volatile @Nullable Job seenRefused;

    public StallWatch(DecisionLoop loop, JobQueue jobs) {
        this.loop = loop;
        this.jobs = jobs;
    }

    /** Looks, and leaves an event for the loop, so that one which is well has always moved by the next look. */
    public void look(long now) {
        long passed = now - lastLook;
        lastLook = now;
        withoutDecision = hasMadeNoDecision() ? withoutDecision + passed : 0;
        withoutThread = hasGotNoThread() ? withoutThread + passed : 0;
        seenDecisions = loop.decisionsMade();
        seenRefused = jobs.refused();
        loop.ping();
    }

    public long nanosWithoutDecision() {
        return withoutDecision;
    }

    public long nanosWithoutThread() {
        return withoutThread;
    }

    /** Since the last look. Any thread may ask. */
    public boolean hasMadeNoDecision() {
        return loop.decisionsMade() == seenDecisions;
    }

    /** Whether the job that waited for a thread at the last look still does. Any thread may ask. */
    public boolean hasGotNoThread() {
        Job refused = jobs.refused();
        return refused != null && refused.equals(seenRefused);
    }
}
