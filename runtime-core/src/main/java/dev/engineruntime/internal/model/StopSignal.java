package dev.engineruntime.internal.model;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;

/** The stop request and the last heartbeat, which an activation shares with the module's threads. Any thread may call. */
public final class StopSignal {

    private final Queue<Thread> sleepers = new ConcurrentLinkedQueue<>();
    private volatile boolean raised;
    private volatile boolean byRuntime;
    private volatile long lastHeartbeat = Long.MIN_VALUE;
    private volatile boolean extensionRequested;

    public boolean isRaised() {
        return raised;
    }

    /** Whether the whole runtime is stopping, rather than this module or its scope. */
    public boolean isByRuntime() {
        return byRuntime;
    }

    /** Sleepers see it once {@link #wakeSleepers} has followed. */
    public void raise(boolean wholeRuntime) {
        byRuntime = wholeRuntime;
        raised = true;
    }

    public void wakeSleepers() {
        for (Thread sleeper = sleepers.poll(); sleeper != null; sleeper = sleepers.poll()) {
            LockSupport.unpark(sleeper);
        }
    }

    /** The thread must look at {@link #isRaised} after this, and before it parks. */
    public void addSleeper(Thread sleeper) {
        sleepers.add(sleeper);
    }

    public void removeSleeper(Thread sleeper) {
        sleepers.remove(sleeper);
    }

    public void requestExtension() {
        extensionRequested = true;
    }

    /** Whether the stop has asked for more time since this was last called. */
    public boolean takeExtensionRequest() {
        boolean wanted = extensionRequested;
        extensionRequested = false;
        return wanted;
    }

    public void beat(long now) {
        lastHeartbeat = now;
    }

    public long lastHeartbeat() {
        return lastHeartbeat;
    }
}
