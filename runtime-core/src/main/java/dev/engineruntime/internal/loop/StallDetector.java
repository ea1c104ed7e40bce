package dev.engineruntime.internal.loop;

import org.jspecify.annotations.Nullable;

/** Measures how long the loop has stood still. One thread calls {@link #look} now and then, and any may ask. */
public final class StallDetector {
    private final DecisionLoop loop;
    private final JobQueue jobs;
    private long lastLook;
    private volatile long nanosWithoutDecision;
    private volatile long nanosWithoutThread;
    private volatile long seenDecisions = -1;
    private volatile @Nullable Job seenRefused;

    public StallDetector(DecisionLoop loop, JobQueue jobs) {
        this.loop = loop;
        this.jobs = jobs;
    }

    /** It also pings the loop, so that an idle one has made a decision by the next look. It allocates nothing. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // One thread writes.
    public void look(long now) {
        long passed = now - lastLook;
        lastLook = now;
        long decisions = loop.decisionsMade();
        Job refused = jobs.refused();
        nanosWithoutDecision = decisions == seenDecisions ? nanosWithoutDecision + passed : 0;
        nanosWithoutThread = refused != null && refused.equals(seenRefused) ? nanosWithoutThread + passed : 0;
        seenDecisions = decisions;
        seenRefused = refused;
        loop.ping();
    }

    /** Turns false with the next decision, without waiting for a look. */
    public boolean hasMadeNoDecisionFor(long nanos) {
        return loop.decisionsMade() == seenDecisions && nanosWithoutDecision >= nanos;
    }

    /** Whether one job has waited that long for a thread, and still does. */
    public boolean hasGotNoThreadFor(long nanos) {
        Job refused = jobs.refused();
        return refused != null && refused.equals(seenRefused) && nanosWithoutThread >= nanos;
    }
}
