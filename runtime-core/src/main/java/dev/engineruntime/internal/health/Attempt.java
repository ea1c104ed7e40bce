package dev.engineruntime.internal.health;

import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.model.Slot;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** One call of a check, from the queue to its result. */
final class Attempt {

    final Slot slot;
    final HealthCheck check;
    final Runnable onBegin;
    final BiConsumer<Attempt, Monitor.Result> onReturn;

    /** Completes when nobody waits for the result any more. Only the lane of asynchronous checks uses it. */
    final CompletableFuture<Boolean> dropped = new CompletableFuture<>();

    @Nullable
    Job job;

    private boolean abandoned;

    Attempt(Slot slot, HealthCheck check, Runnable onBegin, BiConsumer<Attempt, Monitor.Result> onReturn) {
        this.slot = slot;
        this.check = check;
        this.onBegin = onBegin;
        this.onReturn = onReturn;
    }

    boolean isAbandoned() {
        return abandoned;
    }

    void markAbandoned() {
        abandoned = true;
    }
}
