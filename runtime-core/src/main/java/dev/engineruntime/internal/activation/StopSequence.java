package dev.engineruntime.internal.activation;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.TimeLimit;
import dev.engineruntime.internal.loop.Timer;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.AfterStop;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.MemberCondition;
import dev.engineruntime.internal.model.OwedCleanUps;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventDraft;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Stops activations: asks, waits, interrupts, calls the hook, and gives up on what is stuck. */
public final class StopSequence {

    private final Kernel kernel;
    private final Activations activations;
    private final ActivationOutcomes outcomes;
    private final ActivationChecks checks;

    StopSequence(Kernel kernel, Activations activations, ActivationOutcomes outcomes, ActivationChecks checks) {
        this.kernel = kernel;
        this.activations = activations;
        this.outcomes = outcomes;
        this.checks = checks;
    }

    /** Marks an activation that some walk is going to stop. From here on it counts as down. */
    public void markForStop(Activation activation) {
        if (!activation.isMarkedForStop()) {
            activation.markForStop();
            checks.endChecks(activation);
        }
    }

    /** Stops the present activations of modules that are given in declared order, last first. */
    public void stopInReverse(Collection<Slot> slots, AfterStop waiter) {
        List<Activation> marked = new ArrayList<>(slots.size());
        for (Slot slot : slots) {
            Activation activation = presentActivation(slot);
            if (activation != null) {
                markForStop(activation);
                marked.add(activation);
            }
        }
        Collections.reverse(marked);
        Walk.inOrder(
                kernel.loop(),
                marked,
                (activation, done) -> stopAfterDependents(activation, done::run),
                waiter::stopOver);
    }

    /** Stops a module as part of the runtime's stop, and tries again where an earlier stop failed. */
    public void stopForRuntime(Slot slot, boolean waitForStuck, AfterStop waiter) {
        Activation activation = presentActivation(slot);
        if (activation == null || (activation.isStuck() && !waitForStuck)) {
            waiter.stopOver();
            return;
        }
        if (activation.isStopOver()) {
            activation.reopenStop();
        }
        request(activation, /* byRuntime= */ true, waiter);
    }

    /** Closes the module instances that an earlier stop had kept for a later start or a retry. */
    public void closeLeftovers(AfterStop waiter) {
        List<Slot> left = new ArrayList<>(kernel.topology().slots());
        left.removeIf(slot -> !isSpent(slot) && !slot.isRunning() && !slot.isStopping());
        Collections.reverse(left);
        Walk.inOrder(
                kernel.loop(),
                left,
                (slot, done) -> stopForRuntime(slot, /* waitForStuck= */ false, done::run),
                waiter::stopOver);
    }

    /** Goes on with a stop after one of the activation's jobs has ended. */
    void proceed(Activation activation) {
        if (activation.jobs().isEmpty() && activation.owesStopHook()) {
            callStop(activation);
        }
        if (!activation.jobs().isEmpty()) {
            return;
        }
        Slot slot = activation.slot();
        // A failed stop keeps its instance for a retry, except in a close, when no retry will come.
        if (activation.failsRuntimeStop() && !(kernel.facts().isClosed() && isSpent(slot))) {
            activation.leaveStopUnresolved();
            releaseWaiters(activation);
        } else if (isSpent(slot)) {
            cleanUp(activation, "destroy", slot.instance().discard());
        } else {
            finish(activation);
        }
    }

    private boolean isSpent(Slot slot) {
        return slot.instance().isSpent(kernel.facts().isClosed());
    }

    private @Nullable Activation presentActivation(Slot slot) {
        return slot.activation() == null && isSpent(slot)
                ? slot.openForClosing(kernel.loop().now())
                : slot.activation();
    }

    // Another restart may be stopping a dependent. Only later modules are waited for, so this cannot deadlock.
    private void stopAfterDependents(Activation activation, AfterStop waiter) {
        List<Activation> stopping = new ArrayList<>(0);
        for (Role dependent : activation.slot().role().dependents()) {
            if (dependent.hasMember(MemberCondition.STOPPING)) {
                dependent.members().stream()
                        .filter(Slot::isStopping)
                        .map(Slot::activation)
                        .forEach(stopping::add);
            }
        }
        if (stopping.isEmpty()) {
            request(activation, /* byRuntime= */ false, waiter);
        } else {
            Walk.inOrder(
                    kernel.loop(), stopping, StopSequence::awaitStop, () -> stopAfterDependents(activation, waiter));
        }
    }

    private static void awaitStop(Activation activation, Runnable done) {
        if (activation.isStopOver()) {
            done.run();
        } else {
            activation.addAfterStop(done::run);
        }
    }

    private void request(Activation activation, boolean byRuntime, AfterStop waiter) {
        if (activation.isStopOver()) {
            waiter.stopOver();
            return;
        }
        activation.addAfterStop(waiter);
        if (activation.isStopRequested()) {
            return;
        }
        markForStop(activation);
        DecisionLoop loop = kernel.loop();
        ModuleSettings settings = activation.slot().settings();
        long interruptAt = loop.runningTime() + settings.interruptAfter().toNanos();
        activation.beginStop(
                loop.now(),
                byRuntime,
                stopLimit(activation),
                activation.jobs().isEmpty()
                        ? Timer.NONE
                        : loop.atRunningTime(interruptAt, () -> interruptTasks(activation, interruptAt)));
        loop.afterDecision(activation.signal()::wakeSleepers);
        activation.jobs().forEach(Job::noteWakeUp);
        Job hook = activation.hook();
        if (hook != null) {
            kernel.jobs().interrupt(hook);
        }
        proceed(activation);
    }

    private void interruptTasks(Activation activation, long due) {
        activation.waitedForEngineSince(due);
        activation.jobs().forEach(kernel.jobs()::interrupt);
        if (activation.owesStopHook()) {
            callStop(activation);
        }
    }

    private void callStop(Activation activation) {
        OwedCleanUps.CleanUp stop = activation.takeStopHook();
        if (stop != null) {
            cleanUp(activation, "stop", stop);
        }
    }

    private void cleanUp(Activation activation, String name, OwedCleanUps.CleanUp owed) {
        Job.Body body = () -> {
            // A failed claim means that this is a retry or, if the loop has halted, that an emergency stop has run it.
            if (kernel.owedCleanUps().claim(owed) || !kernel.loop().isHalted()) {
                owed.run();
            }
        };
        boolean isStopHook = owed.signal() != null;
        activation.hookOrCleanUpAdded(kernel.call(
                activation.slot(),
                Job.Kind.CLEAN_UP,
                name,
                body,
                result -> cleanUpEnded(activation, result, isStopHook)));
    }

    private void cleanUpEnded(Activation activation, CallResult result, boolean isStopHook) {
        FailureCause cause = result.cause();
        activation.jobEnded(result.job(), result.endedAt());
        if (cause != null && isStopHook) {
            activation.stopHookThrew();
        }
        // A stuck hook was already reported. What it throws when interrupted is not a second failure.
        if (cause != null && !result.job().wasInterrupted()) {
            report(activation, EventType.STOP_FAILED, cause);
        }
        proceed(activation);
    }

    private TimeLimit stopLimit(Activation activation) {
        return TimeLimit.ofStop(
                kernel.loop(), activation.slot().settings().stopTimeout(), () -> stopTimedOut(activation));
    }

    // Adopted work may be finishing a long message, and says so. The runtime's own stop cannot wait for that.
    private void stopTimedOut(Activation activation) {
        if (activation.signal().takeExtensionRequest() && kernel.facts().isSupervising()) {
            activation.prolongStop(stopLimit(activation));
        } else {
            giveUp(activation);
        }
    }

    private void giveUp(Activation activation) {
        List<Job> jobs = List.copyOf(activation.jobs());
        List<String> threads = jobs.stream()
                .map(job -> job.name() + (job.hasThread() ? "" : " (it got no thread)"))
                .toList();
        String limit = Text.duration(activation.slot().settings().stopTimeout());
        FailureRecord first = activation.hasFailed() ? activation.slot().lastFailure() : null;
        FailureCause cause = FailureCause.timedOut(
                "Still running after its stop-timeout of " + limit + ": " + Text.some(threads)
                        + (first == null || first.message() == null ? "" : ". It had failed: " + first.message()),
                jobs.get(0));
        jobs.stream()
                .skip(1)
                .limit(9)
                .forEach(job -> requireNonNull(cause.thrown())
                        .addSuppressed(FailureCause.timedOut(job.name(), job).thrown()));
        // A clean-up that has not had its turn still runs when there is a thread, and should not find an interrupt.
        jobs.stream().filter(Job::hasThread).forEach(kernel.jobs()::interrupt);
        activation.becomeStuck();
        report(activation, EventType.MODULE_STUCK, cause);
        releaseWaiters(activation);
    }

    private void report(Activation activation, EventType type, FailureCause cause) {
        Slot slot = activation.slot();
        FailureRecord failure = slot.recordFailure(
                EngineFailure.Phase.STOP, cause, kernel.loop().instant());
        kernel.journal()
                .note(type, slot.id(), activation.isStuck() ? "Module '" + slot.id() + "' is stuck" : failure.summary())
                .failure(failure, cause.thrown());
        outcomes.stopFailed(activation, failure, cause);
    }

    private void finish(Activation activation) {
        Slot slot = activation.slot();
        Duration took = activation.finishStop(kernel.loop().now());
        if (activation.stage() != Activation.Stage.INITIALIZING) {
            EventDraft stopped = kernel.journal()
                    .note(
                            EventType.MODULE_STOPPED,
                            slot.id(),
                            "Module '" + slot.id() + "' stopped in " + Text.duration(took))
                    .field("duration", took)
                    .quietIf(!activation.isStuck()
                            && (activation.hasEnded()
                                    || slot.plan() != null
                                    || !slot.kind().isAwaited()));
            if (!activation.hasEnded()) {
                stopped.field("kind", "cancelled");
            }
        }
        releaseWaiters(activation);
        if (activation.isStuck()) {
            outcomes.stuckActivationEnded(activation);
        }
    }

    private void releaseWaiters(Activation activation) {
        activation.takeAfterStop().forEach(waiter -> kernel.loop().next(waiter::stopOver));
        activations.releaseStarter(activation);
    }
}
