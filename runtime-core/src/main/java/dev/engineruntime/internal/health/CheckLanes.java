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
import java.time.Duration;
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
        // Not a delivery, so that a lasting lack of a thread for it counts as a stall.
        this.asyncLane =
                new Mailbox<>("engine-checks", Job.Kind.ERRAND, kernel.jobs(), Integer.MAX_VALUE, Runnable::run);
    }

    void submit(Attempt attempt) {
        if (attempt.check() instanceof HealthCheck.Async async) {
            attempt.monitor().begun();
            asyncLane.offer(() -> begin(attempt, async));
        } else {
            queued.add(attempt);
            fillSlots();
        }
    }

    /** Stops waiting for an attempt, and says whether it is gone. One that holds a thread is not, until it returns. */
    boolean abandon(Attempt attempt) {
        Job job = attempt.job();
        if (attempt.isAbandoned()) {
            return job == null;
        }
        attempt.markAbandoned();
        if (job != null) {
            kernel.jobs().interrupt(job);
            freeSlots++;
            kernel.loop().next(this::fillSlots);
        } else if (!queued.remove(attempt)) {
            asyncLane.offer(() -> attempt.dropped().complete(true));
        }
        return job == null;
    }

    /** How much of its timeout an asynchronous check has left, because the lane was late in getting to it. */
    Duration timeLeft(Attempt attempt, Duration timeout) {
        if (attempt.beganAt() == Long.MIN_VALUE) {
            return attempt.job() == null && asyncLane.isWaitingForThread() ? timeout : Duration.ZERO;
        }
        return timeout.minusNanos(kernel.loop().runningTime() - attempt.beganAt());
    }

    private void fillSlots() {
        while (freeSlots > 0 && !queued.isEmpty()) {
            Attempt next = queued.iterator().next();
            queued.remove(next);
            freeSlots--;
            call(next, (HealthCheck.Blocking) next.check());
        }
    }

    private void call(Attempt attempt, HealthCheck.Blocking check) {
        AtomicReference<Monitor.Result> answer = new AtomicReference<>();
        Job.Body body = kernel.observed(
                attempt.slot(),
                "check",
                () -> answer.set(Monitor.Result.of(check.call().call())));
        attempt.runsAs(kernel.call(attempt.slot(), Job.Kind.HOOK, "check", body, result -> {
            if (!attempt.isAbandoned()) {
                freeSlots++;
            }
            Cause cause = result.cause();
            attempt.monitor()
                    .returned(attempt, cause != null ? Monitor.Result.thrown(cause) : requireNonNull(answer.get()));
            fillSlots();
        }));
        attempt.monitor().begun();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callbacks only post a decision or cancel.
    private void begin(Attempt attempt, HealthCheck.Async check) {
        Slot slot = attempt.slot();
        attempt.began(kernel.loop().readRunningTime());
        HookObserver.Span span =
                kernel.observer().begin("check", slot.kind(), slot.role().id(), slot.id(), false);
        CompletableFuture<ModuleHealth> answer = started(check);
        attempt.dropped().thenRun(() -> answer.cancel(true));
        answer.whenComplete((health, thrown) -> {
            Monitor.Result result = thrown == null
                    ? Monitor.Result.of(health)
                    : Monitor.Result.thrown(Cause.of(thrown, slot.settings()));
            kernel.loop().post(() -> attempt.monitor().returned(attempt, result));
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
