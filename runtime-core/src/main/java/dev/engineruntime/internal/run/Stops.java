package dev.engineruntime.internal.run;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Run;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.report.Notice;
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
    private final RunObserver observer;
    private final RunWatcher watcher;

    Stops(Kernel kernel, Runs runs, RunObserver observer, RunWatcher watcher) {
        this.kernel = kernel;
        this.runs = runs;
        this.observer = observer;
        this.watcher = watcher;
    }

    /** Marks a run that some walk is going to stop. From here on it counts as down. */
    public void doom(Run run) {
        if (!run.doomed) {
            run.doomed = true;
            run.timeout = run.timeout.cancel();
            if (!run.ended || run.failed) {
                run.slot.steady = run.slot.steady.cancel();
            }
            watcher.stopWatching(run);
            kernel.board().changed(run.slot);
        }
    }

    /** Stops the present runs of modules that are given in declared order, last first. */
    public void stopInReverse(Collection<Slot> slots, Runnable over) {
        List<Run> doomed = new ArrayList<>(slots.size());
        for (Slot slot : slots) {
            Run run = presentRun(slot);
            if (run != null) {
                doom(run);
                doomed.add(run);
            }
        }
        Collections.reverse(doomed);
        Walk.inOrder(kernel.loop(), doomed, this::stopAfterDependents, over);
    }

    /** Stops a module as part of the runtime's stop, and tries again where an earlier stop failed. */
    public void stopForRuntime(Slot slot, boolean waitForStuck, Runnable over) {
        Run run = presentRun(slot);
        if (run == null || (run.stuck && !waitForStuck)) {
            over.run();
            return;
        }
        if (run.stuck || run.unresolved) {
            run.stuck = false;
            run.unresolved = false;
            run.stopRequested = false;
            run.stopCalled = !run.stopThrew;
            run.stopThrew = false;
        }
        request(run, true, over);
    }

    /** Destroys the instances that a stop before the close kept, for a later start or for a retry. */
    public void destroyLeftovers(Runnable over) {
        List<Slot> left = new ArrayList<>(kernel.topology().slots());
        left.removeIf(slot -> !isSpent(slot) && (slot.run == null || slot.run.isStopOver()));
        Collections.reverse(left);
        Walk.inOrder(kernel.loop(), left, (slot, done) -> stopForRuntime(slot, false, done), over);
    }

    /** Goes on with a stop after one of the run's jobs has ended. */
    void proceed(Run run) {
        if (run.jobs.isEmpty() && !run.stopCalled) {
            callStop(run);
        }
        if (!run.jobs.isEmpty()) {
            return;
        }
        // After the close there is no retry to keep an instance for.
        if (run.failsRuntimeStop() && !(kernel.facts().closed && isSpent(run.slot))) {
            run.unresolved = true;
            run.stuck = false;
            release(run);
        } else if (!dispose(run)) {
            finish(run);
        }
    }

    /** Whether the module has an instance that is to be destroyed once it has stopped. */
    private boolean isSpent(Slot slot) {
        boolean isLastRun = slot.leaving || slot.replaced || kernel.facts().closed;
        return slot.instance != null && (slot.source.isFresh() || (slot.mustClose && isLastRun));
    }

    // An instance that has no run still has to be destroyed.
    private @Nullable Run presentRun(Slot slot) {
        if (slot.run == null && isSpent(slot)) {
            slot.run = new Run(slot, Run.Stage.INITIALIZING, kernel.loop().now());
        }
        return slot.run;
    }

    // Two incidents can overlap. Waits lead only to later modules, so they cannot form a circle.
    private void stopAfterDependents(Run run, Runnable over) {
        for (Role dependent : run.slot.role.dependents) {
            for (Slot member : dependent.members) {
                Run blocker = member.run;
                if (blocker != null && blocker.doomed && !blocker.isStopOver()) {
                    await(blocker, () -> stopAfterDependents(run, over));
                    return;
                }
            }
        }
        request(run, false, over);
    }

    private void request(Run run, boolean byRuntime, Runnable over) {
        if (run.isStopOver()) {
            over.run();
            return;
        }
        await(run, over);
        if (run.stopRequested) {
            return;
        }
        doom(run);
        run.stopRequested = true;
        run.stopBegan = kernel.loop().now();
        run.signal.raise(byRuntime);
        run.jobs.forEach(Job::poke);
        if (run.hook != null) {
            run.hook.interrupt();
        }
        ModuleSettings settings = run.slot.settings();
        run.timeout = kernel.loop().after(settings.stopTimeout(), () -> giveUp(run));
        if (!run.jobs.isEmpty()) {
            run.patience = kernel.loop().after(settings.interruptAfter(), () -> insist(run));
        }
        kernel.board().changed(run.slot);
        proceed(run);
    }

    private void insist(Run run) {
        run.jobs.forEach(Job::interrupt);
        if (!run.stopCalled) {
            callStop(run);
        }
    }

    private void callStop(Run run) {
        run.patience = run.patience.cancel();
        run.stopCalled = true;
        EngineModule module = run.slot.instance;
        ModuleContext context = run.context;
        if (module != null && context != null && (run.hookEntered || (run.hook != null && run.hook.wasEntered()))) {
            cleanUp(run, "stop", kernel.observed(run.slot, "stop", () -> module.stop(context)), true);
        }
    }

    private boolean dispose(Run run) {
        Slot slot = run.slot;
        if (!isSpent(slot)) {
            return false;
        }
        EngineModule instance = requireNonNull(slot.instance);
        ModuleSource.Disposer disposer = requireNonNullElse(slot.source.disposer(), ModuleSource::close);
        slot.instance = null;
        slot.initialized = false;
        cleanUp(run, "destroy", () -> disposer.dispose(instance), false);
        return true;
    }

    private void cleanUp(Run run, String name, Job.Body body, boolean isStopHook) {
        run.jobs.add(kernel.call(run.slot, name, true, body, (job, cause) -> {
            run.jobs.remove(job);
            if (cause != null) {
                run.stopThrew |= isStopHook;
                // What the interrupt of a stuck hook makes it throw is no second failure.
                if (!job.wasInterrupted()) {
                    report(run, EventType.STOP_FAILED, cause);
                }
            }
            proceed(run);
        }));
    }

    private void giveUp(Run run) {
        Slot slot = run.slot;
        String limit = Text.duration(slot.settings().stopTimeout());
        List<String> threads = run.jobs.stream().map(Job::name).toList();
        Cause cause = Cause.timedOut(
                "Still running after its stop-timeout of " + limit + ": " + Text.some(threads),
                run.jobs.iterator().next());
        run.jobs.stream()
                .skip(1)
                .limit(9)
                .forEach(job -> requireNonNull(cause.thrown())
                        .addSuppressed(Cause.timedOut(job.name(), job).thrown()));
        run.jobs.forEach(Job::interrupt);
        run.stuck = true;
        report(run, EventType.MODULE_STUCK, cause);
        release(run);
    }

    private void report(Run run, EventType type, Cause cause) {
        Slot slot = run.slot;
        FailureRecord failure =
                slot.record(EngineFailure.Phase.STOP, cause, kernel.loop().instant());
        if (!run.failed) {
            slot.lastFailure = failure;
        }
        kernel.board().changed(slot);
        kernel.journal()
                .note(type, slot.id, run.stuck ? "Module '" + slot.id + "' is stuck" : failure.summary())
                .failure(failure, cause.thrown());
        observer.stopFailed(run, failure, cause);
    }

    private void finish(Run run) {
        Slot slot = run.slot;
        slot.run = null;
        slot.replaced = false;
        if (run.stage != Run.Stage.INITIALIZING) {
            Duration took = kernel.since(run.stopBegan);
            slot.timings = slot.timings.withStop(took);
            Notice stopped = kernel.journal()
                    .note(
                            EventType.MODULE_STOPPED,
                            slot.id,
                            "Module '" + slot.id + "' stopped in " + Text.duration(took))
                    .field("duration", took)
                    .quietIf(!run.stuck
                            && (run.ended || slot.plan != null || !slot.kind().isAwaited()));
            if (!run.ended) {
                stopped.field("kind", "cancelled");
            }
        }
        release(run);
    }

    private void release(Run run) {
        run.timeout = run.timeout.cancel();
        run.patience = run.patience.cancel();
        kernel.board().changed(run.slot);
        run.onStopOver.forEach(kernel.loop()::next);
        run.onStopOver = List.of();
        runs.releaseStarter(run);
    }

    private static void await(Run run, Runnable over) {
        if (run.onStopOver.isEmpty()) {
            run.onStopOver = new ArrayList<>(2);
        }
        run.onStopOver.add(over);
    }
}
