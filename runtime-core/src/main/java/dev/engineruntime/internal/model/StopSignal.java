package dev.engineruntime.internal.model;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;

/** What a run shares with its threads. */
public final class StopSignal {

    private final Queue<CountDownLatch> sleepers = new ConcurrentLinkedQueue<>();
    private volatile boolean raised;
    private volatile boolean byRuntime;
    private volatile long lastHeartbeat;

    public boolean isRaised() {
        return raised;
    }

    /** Whether the whole runtime is stopping, rather than this module or its scope. */
    public boolean isByRuntime() {
        return byRuntime;
    }

    public void raise(boolean wholeRuntime) {
        byRuntime = wholeRuntime;
        raised = true;
        sleepers.forEach(CountDownLatch::countDown);
    }

    /** Opens the latch when the signal is raised, also if it already is. */
    public void wakes(CountDownLatch sleeper) {
        sleepers.add(sleeper);
        if (raised) {
            sleeper.countDown();
        }
    }

    public void forget(CountDownLatch sleeper) {
        sleepers.remove(sleeper);
    }

    public void beat(long now) {
        lastHeartbeat = now;
    }

    public long lastHeartbeat() {
        return lastHeartbeat;
    }
}
