package dev.engineruntime.internal.health;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.ModuleHealth;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.host.HookObserver;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.Mailbox;
import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.run.Kernel;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;

/** Runs checks: blocking ones in a limited number of slots, and asynchronous ones from one borrowed thread. */
final class CheckLanes {

    private final Kernel kernel;
    private final Set<Attempt> queued = new LinkedHashSet<>();
    private final Mailbox<Runnable> asyncLane;
    private int freeSlots;

    CheckLanes(Kernel kernel) {
        this.kernel = kernel;
        this.freeSlots = kernel.settings().checkConcurrency();
        this.asyncLane = new Mailbox<>("engine-checks", kernel.workers(), Integer.MAX_VALUE, Runnable::run);
    }

    void submit(Attempt attempt) {
        if (attempt.check instanceof HealthCheck.Async async) {
            attempt.onBegin.run();
            asyncLane.offer(() -> begin(attempt, async));
        } else {
            queued.add(attempt);
            fillSlots();
        }
    }

    /** Stops waiting for an attempt, and says whether it is gone. One that holds a thread is not, until it returns. */
    boolean abandon(Attempt attempt) {
        Job job = attempt.job;
        if (attempt.isAbandoned()) {
            return job == null;
        }
        attempt.markAbandoned();
        if (job != null) {
            job.interrupt();
            freeSlots++;
            kernel.loop().next(this::fillSlots);
        } else if (!queued.remove(attempt)) {
            asyncLane.offer(() -> attempt.dropped.complete(true));
        }
        return job == null;
    }

    private void fillSlots() {
        while (freeSlots > 0 && !queued.isEmpty()) {
            Attempt next = queued.iterator().next();
            queued.remove(next);
            freeSlots--;
            call(next, (HealthCheck.Blocking) next.check);
        }
    }

    private void call(Attempt attempt, HealthCheck.Blocking check) {
        AtomicReference<Monitor.Result> answer = new AtomicReference<>();
        attempt.onBegin.run();
        Job.Body body = kernel.observed(
                attempt.slot,
                "check",
                () -> answer.set(Monitor.Result.of(check.call().call())));
        attempt.job = kernel.call(attempt.slot, "check", body, (job, cause) -> {
            if (!attempt.isAbandoned()) {
                freeSlots++;
            }
            attempt.onReturn.accept(
                    attempt, cause != null ? Monitor.Result.thrown(cause) : requireNonNull(answer.get()));
            fillSlots();
        });
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callbacks only post a decision or cancel.
    private void begin(Attempt attempt, HealthCheck.Async check) {
        Slot slot = attempt.slot;
        HookObserver.Span span = kernel.observer().begin("check", slot.kind(), slot.role.id(), slot.id, false);
        CompletableFuture<ModuleHealth> answer = started(check);
        attempt.dropped.thenRun(() -> answer.cancel(true));
        answer.whenComplete((health, thrown) -> {
            Monitor.Result result = thrown == null
                    ? Monitor.Result.of(health)
                    : Monitor.Result.thrown(Cause.of(thrown, slot.settings()));
            kernel.loop().post(() -> attempt.onReturn.accept(attempt, result));
            span.end(thrown);
        });
    }

    private static CompletableFuture<ModuleHealth> started(HealthCheck.Async check) {
        try {
            return check.begin().get();
        } catch (RuntimeException thrown) {
            return CompletableFuture.failedFuture(thrown);
        }
    }
}
