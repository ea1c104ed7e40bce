package dev.engineruntime.internal.run;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.TimeLimit;
import dev.engineruntime.internal.model.AfterStart;
import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.Instance;
import dev.engineruntime.internal.model.Run;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Takes a module from nothing to {@code RUNNING}, and is the one place where a run's own end is taken in. */
public final class Runs {

    private final Kernel kernel;
    private final RunOutcomes outcomes;
    private final RunChecks checks;
    private final Stops stops;

    public Runs(Kernel kernel, RunOutcomes outcomes, RunChecks checks) {
        this.kernel = kernel;
        this.outcomes = outcomes;
        this.checks = checks;
        this.stops = new Stops(kernel, this, outcomes, checks);
    }

    public Stops stops() {
        return stops;
    }

    public void initialize(Slot slot, AfterStart waiter) {
        callInitialize(slot, waiter, waiter::startAttemptOver);
    }

    /** Starts a module that has no run, initializing it first if need be. */
    public void start(Slot slot, AfterStart waiter) {
        boolean restart = slot.beginAttempt();
        if (slot.instance().isInitialized()) {
            callStart(slot, restart, waiter);
        } else {
            callInitialize(slot, waiter, () -> callStart(slot, restart, waiter));
        }
    }

    /** Makes a run {@code RUNNING}, once nothing more is to be waited for. */
    public void confirm(Run run) {
        Slot slot = run.slot();
        Duration took = run.becomeRunning(kernel.loop().now());
        String summary = slot.kind().isAwaited() ? "' started in " + Text.duration(took) : "' is now supervised";
        kernel.journal()
                .note(EventType.MODULE_STARTED, slot.id(), "Module '" + slot.id() + summary)
                .field("duration", took)
                .quietIf(run.isRestart());
        checks.started(run);
        outcomes.started(run);
        releaseStarter(run);
        if (run.completedEarly()) {
            // A decision of its own, so that dependents see the module up first, however quick its task was.
            kernel.loop().post(() -> end(run, null));
        }
    }

    /** Lets whoever waits for the start attempt go on. */
    public void releaseStarter(Run run) {
        AfterStart waiter = run.takeAfterStart();
        if (waiter != null) {
            kernel.loop().next(waiter::startAttemptOver);
        }
    }

    /** Every end of a run's own comes through here. After the first, or after a stop request, it means nothing. */
    public void end(Run run, @Nullable Cause cause) {
        if (run.canEnd()) {
            Cause first = run.failedEarly() != null ? run.failedEarly() : cause;
            run.end(first != null);
            outcomes.ended(run, first);
        }
    }

    /** Takes a failure that a task threw, or that was given to {@code fail}. */
    void failed(Run run, Cause cause) {
        // A worker's start cannot fail, so which of the two threads reports first must not matter.
        if (run.hook() != null && ModuleSource.isWorker(run.slot().instance().module())) {
            run.taskFailedEarly(cause);
        } else {
            end(run, cause);
        }
    }

    /** Takes a failure from the context of {@code initialize}, which belongs to the instance rather than to one run. */
    void instanceFailed(Slot slot, int initialization, Cause cause) {
        Run run = slot.run();
        if (run != null && slot.instance().initializations() == initialization) {
            end(run, cause);
        }
    }

    void startTask(Run run, String name, Job.Body body, boolean lasting) {
        if (run.canEnd()) {
            run.taskAdded(
                    kernel.call(run.slot(), Job.Kind.TASK, name, body, result -> taskEnded(run, result, lasting)));
        }
    }

    // A task reports its own failure, just before it ends.
    private void taskEnded(Run run, CallResult result, boolean lasting) {
        Cause cause = result.cause();
        run.jobEnded(result.job(), result.endedAt());
        if (run.isStopRequested()) {
            stops.proceed(run);
        } else if (cause != null) {
            failed(run, cause);
        } else if (lasting && run.stage() == Run.Stage.RUNNING) {
            end(run, null);
        } else if (lasting && run.failedEarly() == null) {
            run.taskCompletedEarly();
            if (run.stage() == Run.Stage.CHECKING && !run.isMarkedForStop()) {
                confirm(run);
            }
        }
    }

    private void callInitialize(Slot slot, AfterStart waiter, Runnable initialized) {
        if (slot.kind() == ModuleKind.WATCHED) {
            slot.instance().initialized();
            initialized.run();
            return;
        }
        Run run = limited(slot.openInitialization(kernel.loop().now(), waiter));
        InitializeCall call =
                new InitializeCall(kernel.owedCleanUps(), slot.instance(), new RunContext(kernel, this, run));
        CallResult.Handler handler = result -> initializeEnded(run, call, result, initialized);
        run.hookCalled(kernel.call(slot, Job.Kind.HOOK, "initialize", call::initialize, handler), null);
    }

    private void initializeEnded(Run run, InitializeCall call, CallResult result, Runnable initialized) {
        Instance instance = run.slot().instance();
        call.handOverTo(instance);
        if (result.cause() == null && !run.hasEnded()) {
            instance.initialized();
        }
        if (goesOnAfterHook(run, result)) {
            run.finishInitialization(kernel.loop().now());
            initialized.run();
        }
    }

    private void callStart(Slot slot, boolean restart, AfterStart waiter) {
        Run run = limited(slot.openStart(kernel.loop().now(), restart, waiter));
        EngineModule module = slot.instance().module();
        if (module == null) {
            startReturned(run);
            return;
        }
        StartCall call = new StartCall(kernel, run, module, new RunContext(kernel, this, run));
        run.hookCalled(kernel.call(slot, Job.Kind.HOOK, "start", call::start, result -> startEnded(run, result)), call);
    }

    private void startEnded(Run run, CallResult result) {
        if (goesOnAfterHook(run, result)) {
            startReturned(run);
        }
    }

    private boolean goesOnAfterHook(Run run, CallResult result) {
        run.jobEnded(result.job(), result.endedAt());
        if (run.isStopRequested()) {
            stops.proceed(run);
            return false;
        }
        if (result.cause() != null) {
            end(run, result.cause());
            return false;
        }
        return !run.isMarkedForStop();
    }

    private void startReturned(Run run) {
        run.awaitFirstChecks();
        if (run.completedEarly()
                || !checks.beginChecks(run)
                || !run.slot().kind().isAwaited()) {
            confirm(run);
        }
        if (run.failedEarly() != null) {
            kernel.loop().post(() -> end(run, run.failedEarly()));
        }
    }

    private Run limited(Run run) {
        run.limitStart(TimeLimit.ofHook(
                kernel.loop(), run.slot().settings().startTimeout(), () -> end(run, startTimedOut(run))));
        return run;
    }

    private static Cause startTimedOut(Run run) {
        String limit = " within its start-timeout of "
                + Text.duration(run.slot().settings().startTimeout());
        if (run.stage() != Run.Stage.CHECKING) {
            return Cause.timedOut(
                    (run.stage() == Run.Stage.INITIALIZING ? "initialize" : "start") + " did not return" + limit,
                    run.hook());
        }
        ModuleHealth health = run.health();
        String reason = health == null ? null : health.reason();
        return Cause.timedOut("No check passed" + limit + (reason == null ? "" : ". The last said: " + reason), null);
    }
}
