package dev.engineruntime.internal.health;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.ModuleHealth;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.host.HookObserver;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.Mailbox;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.model.Slot;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;

/** Runs checks: blocking ones in a limited number of slots, and asynchronous ones from one borrowed thread. */
final class CheckRunner {

    private final Kernel kernel;
    private final Set<CheckCall> queued = new LinkedHashSet<>();
    private final Mailbox<Runnable> asyncStarts;
    private int freeSlots;

    CheckRunner(Kernel kernel) {
        this.kernel = kernel;
        this.freeSlots = kernel.settings().checkConcurrency();
        // Not a delivery, so that a lasting lack of a thread for it counts as a stall.
        this.asyncStarts =
                new Mailbox<>("engine-checks", Job.Kind.INTERNAL, kernel.jobs(), Integer.MAX_VALUE, Runnable::run);
    }

    void submit(CheckCall call) {
        if (call.check() instanceof HealthCheck.Async async) {
            call.schedule().begun();
            asyncStarts.offer(() -> begin(call, async));
        } else {
            queued.add(call);
            fillSlots();
        }
    }

    /** Stops waiting for a call. Returns {@code false} if it still holds a thread, so that no second call may begin yet. */
    boolean abandon(CheckCall call) {
        Job job = call.job();
        if (call.isAbandoned()) {
            return job == null;
        }
        call.markAbandoned();
        if (job != null) {
            kernel.jobs().interrupt(job);
            freeSlots++;
            kernel.loop().next(this::fillSlots);
        } else if (!queued.remove(call)) {
            asyncStarts.offer(() -> call.dropped().complete(true));
        }
        return job == null;
    }

    /** How much of its timeout an asynchronous check has left, because it had to queue behind others before it began. */
    Duration timeLeft(CheckCall call, Duration timeout) {
        if (call.beganAt() == Long.MIN_VALUE) {
            return call.job() == null && asyncStarts.isWaitingForThread() ? timeout : Duration.ZERO;
        }
        return timeout.minusNanos(kernel.loop().runningTime() - call.beganAt());
    }

    private void fillSlots() {
        while (freeSlots > 0 && !queued.isEmpty()) {
            CheckCall next = queued.iterator().next();
            queued.remove(next);
            freeSlots--;
            runBlocking(next, (HealthCheck.Blocking) next.check());
        }
    }

    private void runBlocking(CheckCall call, HealthCheck.Blocking check) {
        AtomicReference<CheckSchedule.Result> answer = new AtomicReference<>();
        Job.Body body = kernel.observed(
                call.slot(),
                "check",
                () -> answer.set(CheckSchedule.Result.of(check.call().call())));
        call.runsAs(kernel.call(call.slot(), Job.Kind.HOOK, "check", body, result -> {
            if (!call.isAbandoned()) {
                freeSlots++;
            }
            FailureCause cause = result.cause();
            call.schedule()
                    .returned(call, cause != null ? CheckSchedule.Result.thrown(cause) : requireNonNull(answer.get()));
            fillSlots();
        }));
        call.schedule().begun();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callbacks only post a decision or cancel.
    private void begin(CheckCall call, HealthCheck.Async check) {
        Slot slot = call.slot();
        call.began(kernel.loop().readRunningTime());
        HookObserver.Span span =
                kernel.observer().begin("check", slot.kind(), slot.role().id(), slot.id(), false);
        CompletableFuture<ModuleHealth> answer = started(check);
        call.dropped().thenRun(() -> answer.cancel(true));
        answer.whenComplete((health, thrown) -> {
            CheckSchedule.Result result = thrown == null
                    ? CheckSchedule.Result.of(health)
                    : CheckSchedule.Result.thrown(FailureCause.of(thrown, slot.settings()));
            kernel.loop().post(() -> call.schedule().returned(call, result));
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
