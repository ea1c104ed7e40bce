package dev.engineruntime.internal.run;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.TimeLimit;
import dev.engineruntime.internal.loop.Timer;
import dev.engineruntime.internal.model.AfterStop;
import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.OwedCleanUps;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Run;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.model.Tally;
import dev.engineruntime.internal.report.EventDraft;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Stops runs: asks, waits, interrupts, calls the hook, and gives up on what is stuck. */
public final class Stops {

    private final Kernel kernel;
    private final Runs runs;
    private final RunOutcomes outcomes;
    private final RunChecks checks;

    Stops(Kernel kernel, Runs runs, RunOutcomes outcomes, RunChecks checks) {
        this.kernel = kernel;
        this.runs = runs;
        this.outcomes = outcomes;
        this.checks = checks;
    }

    /** Marks a run that some walk is going to stop. From here on it counts as down. */
    public void markForStop(Run run) {
        if (!run.isMarkedForStop()) {
            run.markForStop();
            checks.endChecks(run);
        }
    }

    /** Stops the present runs of modules that are given in declared order, last first. */
    public void stopInReverse(Collection<Slot> slots, AfterStop waiter) {
        List<Run> marked = new ArrayList<>(slots.size());
        for (Slot slot : slots) {
            Run run = presentRun(slot);
            if (run != null) {
                markForStop(run);
                marked.add(run);
            }
        }
        Collections.reverse(marked);
        Walk.inOrder(kernel.loop(), marked, (run, done) -> stopAfterDependents(run, done::run), waiter::stopOver);
    }

    /** Stops a module as part of the runtime's stop, and tries again where an earlier stop failed. */
    public void stopForRuntime(Slot slot, boolean waitForStuck, AfterStop waiter) {
        Run run = presentRun(slot);
        if (run == null || (run.isStuck() && !waitForStuck)) {
            waiter.stopOver();
            return;
        }
        if (run.isStopOver()) {
            run.reopenStop();
        }
        request(run, true, waiter);
    }

    /** Closes the objects that a stop before the close kept, for a later start or for a retry. */
    public void closeLeftovers(AfterStop waiter) {
        List<Slot> left = new ArrayList<>(kernel.topology().slots());
        left.removeIf(slot -> !isSpent(slot) && !slot.isRunning() && !slot.isStopping());
        Collections.reverse(left);
        Walk.inOrder(kernel.loop(), left, (slot, done) -> stopForRuntime(slot, false, done::run), waiter::stopOver);
    }

    /** Goes on with a stop after one of the run's jobs has ended. */
    void proceed(Run run) {
        if (run.jobs().isEmpty() && run.owesStopHook()) {
            callStop(run);
        }
        if (!run.jobs().isEmpty()) {
            return;
        }
        Slot slot = run.slot();
        // After the close there is no retry to keep an object for.
        if (run.failsRuntimeStop() && !(kernel.facts().isClosed() && isSpent(slot))) {
            run.leaveStopUnresolved();
            releaseWaiters(run);
        } else if (isSpent(slot)) {
            cleanUp(run, "destroy", slot.instance().discard());
        } else {
            finish(run);
        }
    }

    private boolean isSpent(Slot slot) {
        return slot.instance().isSpent(kernel.facts().isClosed());
    }

    private @Nullable Run presentRun(Slot slot) {
        return slot.run() == null && isSpent(slot)
                ? slot.openForClosing(kernel.loop().now())
                : slot.run();
    }

    // Two incidents can overlap. Waits lead only to later modules, so they cannot form a circle.
    private void stopAfterDependents(Run run, AfterStop waiter) {
        List<Run> stopping = new ArrayList<>(0);
        for (Role dependent : run.slot().role().dependents()) {
            if (dependent.hasMember(Tally.STOPPING)) {
                dependent.members().stream()
                        .filter(Slot::isStopping)
                        .map(Slot::run)
                        .forEach(stopping::add);
            }
        }
        if (stopping.isEmpty()) {
            request(run, false, waiter);
        } else {
            Walk.inOrder(kernel.loop(), stopping, Stops::awaitStop, () -> stopAfterDependents(run, waiter));
        }
    }

    private static void awaitStop(Run run, Runnable done) {
        if (run.isStopOver()) {
            done.run();
        } else {
            run.addAfterStop(done::run);
        }
    }

    private void request(Run run, boolean byRuntime, AfterStop waiter) {
        if (run.isStopOver()) {
            waiter.stopOver();
            return;
        }
        run.addAfterStop(waiter);
        if (run.isStopRequested()) {
            return;
        }
        markForStop(run);
        DecisionLoop loop = kernel.loop();
        ModuleSettings settings = run.slot().settings();
        long interruptAt = loop.runningTime() + settings.interruptAfter().toNanos();
        run.beginStop(
                loop.now(),
                byRuntime,
                stopLimit(run),
                run.jobs().isEmpty()
                        ? Timer.NONE
                        : loop.atRunningTime(interruptAt, () -> interruptTasks(run, interruptAt)));
        loop.afterDecision(run.signal()::wakeSleepers);
        run.jobs().forEach(Job::poke);
        Job hook = run.hook();
        if (hook != null) {
            kernel.jobs().interrupt(hook);
        }
        proceed(run);
    }

    private void interruptTasks(Run run, long due) {
        run.waitedForEngineSince(due);
        run.jobs().forEach(kernel.jobs()::interrupt);
        if (run.owesStopHook()) {
            callStop(run);
        }
    }

    private void callStop(Run run) {
        OwedCleanUps.CleanUp stop = run.takeStopHook();
        if (stop != null) {
            cleanUp(run, "stop", stop);
        }
    }

    private void cleanUp(Run run, String name, OwedCleanUps.CleanUp owed) {
        Job.Body body = () -> {
            // A retry has nothing to claim. With a halted loop, an emergency stop has been quicker.
            if (kernel.owedCleanUps().claim(owed) || !kernel.loop().isHalted()) {
                owed.run();
            }
        };
        boolean isStopHook = owed.signal() != null;
        run.hookOrCleanUpAdded(kernel.call(
                run.slot(), Job.Kind.CLEAN_UP, name, body, result -> cleanUpEnded(run, result, isStopHook)));
    }

    private void cleanUpEnded(Run run, CallResult result, boolean isStopHook) {
        Cause cause = result.cause();
        run.jobEnded(result.job(), result.endedAt());
        if (cause != null && isStopHook) {
            run.stopHookThrew();
        }
        // What the interrupt of a stuck hook makes it throw is no second failure.
        if (cause != null && !result.job().wasInterrupted()) {
            report(run, EventType.STOP_FAILED, cause);
        }
        proceed(run);
    }

    private TimeLimit stopLimit(Run run) {
        return TimeLimit.ofStop(kernel.loop(), run.slot().settings().stopTimeout(), () -> stopTimedOut(run));
    }

    // Adopted work may be finishing a long message, and says so. The runtime's own stop cannot wait for that.
    private void stopTimedOut(Run run) {
        if (run.signal().takeWishForTime() && kernel.facts().isSupervising()) {
            run.prolongStop(stopLimit(run));
        } else {
            giveUp(run);
        }
    }

    private void giveUp(Run run) {
        List<Job> jobs = List.copyOf(run.jobs());
        List<String> threads = jobs.stream()
                .map(job -> job.name() + (job.hasThread() ? "" : " (it got no thread)"))
                .toList();
        String limit = Text.duration(run.slot().settings().stopTimeout());
        Cause cause = Cause.timedOut(
                "Still running after its stop-timeout of " + limit + ": " + Text.some(threads), jobs.get(0));
        jobs.stream()
                .skip(1)
                .limit(9)
                .forEach(job -> requireNonNull(cause.thrown())
                        .addSuppressed(Cause.timedOut(job.name(), job).thrown()));
        // A clean-up that has not had its turn still runs when there is a thread, and should not find an interrupt.
        jobs.stream().filter(Job::hasThread).forEach(kernel.jobs()::interrupt);
        run.becomeStuck();
        report(run, EventType.MODULE_STUCK, cause);
        releaseWaiters(run);
    }

    private void report(Run run, EventType type, Cause cause) {
        Slot slot = run.slot();
        FailureRecord failure = slot.recordFailure(
                EngineFailure.Phase.STOP, cause, kernel.loop().instant());
        kernel.journal()
                .note(type, slot.id(), run.isStuck() ? "Module '" + slot.id() + "' is stuck" : failure.summary())
                .failure(failure, cause.thrown());
        outcomes.stopFailed(run, failure, cause);
    }

    private void finish(Run run) {
        Slot slot = run.slot();
        Duration took = run.finishStop(kernel.loop().now());
        if (run.stage() != Run.Stage.INITIALIZING) {
            EventDraft stopped = kernel.journal()
                    .note(
                            EventType.MODULE_STOPPED,
                            slot.id(),
                            "Module '" + slot.id() + "' stopped in " + Text.duration(took))
                    .field("duration", took)
                    .quietIf(!run.isStuck()
                            && (run.hasEnded()
                                    || slot.plan() != null
                                    || !slot.kind().isAwaited()));
            if (!run.hasEnded()) {
                stopped.field("kind", "cancelled");
            }
        }
        releaseWaiters(run);
        if (run.isStuck()) {
            outcomes.stuckRunEnded(run);
        }
    }

    private void releaseWaiters(Run run) {
        run.takeAfterStop().forEach(waiter -> kernel.loop().next(waiter::stopOver));
        runs.releaseStarter(run);
    }
}
