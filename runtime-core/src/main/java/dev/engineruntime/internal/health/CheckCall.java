package dev.engineruntime.internal.health;

import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.model.Slot;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One call of a check, from the queue to its result. */
final class CheckCall {

    private final Slot slot;
    private final HealthCheck check;
    private final CheckSchedule schedule;

    /** Completes when nobody waits for the result any more. Only asynchronous checks use it. */
    private final CompletableFuture<Boolean> dropped = new CompletableFuture<>();

    private @Nullable Job job;
    private boolean abandoned;
    private volatile long beganAt = Long.MIN_VALUE;

    CheckCall(Slot slot, HealthCheck check, CheckSchedule schedule) {
        this.slot = slot;
        this.check = check;
        this.schedule = schedule;
    }

    Slot slot() {
        return slot;
    }

    HealthCheck check() {
        return check;
    }

    CheckSchedule schedule() {
        return schedule;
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

    /** The running time at which an asynchronous check was begun, or {@code Long.MIN_VALUE} until then. */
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
