package dev.engineruntime.internal.health;

import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.model.Slot;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One call of a check, from the queue to its result. */
final class Attempt {

    private final Slot slot;
    private final HealthCheck check;
    private final Monitor monitor;

    /** Completes when nobody waits for the result any more. Only the lane of asynchronous checks uses it. */
    private final CompletableFuture<Boolean> dropped = new CompletableFuture<>();

    private @Nullable Job job;
    private boolean abandoned;
    private volatile long beganAt = Long.MIN_VALUE;

    Attempt(Slot slot, HealthCheck check, Monitor monitor) {
        this.slot = slot;
        this.check = check;
        this.monitor = monitor;
    }

    Slot slot() {
        return slot;
    }

    HealthCheck check() {
        return check;
    }

    Monitor monitor() {
        return monitor;
    }

    CompletableFuture<Boolean> dropped() {
        return dropped;
    }

    /** Present once a blocking check has its turn. */
    @Nullable
    Job job() {
        return job;
    }

    void runsAs(Job blockingCall) {
        job = blockingCall;
    }

    /** When the lane got to an asynchronous check, or the least {@code long} before then. */
    long beganAt() {
        return beganAt;
    }

    void began(long at) {
        beganAt = at;
    }

    boolean isAbandoned() {
        return abandoned;
    }

    void markAbandoned() {
        abandoned = true;
    }
}
