package dev.engineruntime.internal.activation;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.TimeLimit;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.AfterStart;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.model.Instance;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Takes a module from nothing to {@code RUNNING}, and is the one place that learns of its failure or completion. */
public final class Activations {

    private final Kernel kernel;
    private final ActivationOutcomes outcomes;
    private final ActivationChecks checks;
    private final StopSequence stops;

    public Activations(Kernel kernel, ActivationOutcomes outcomes, ActivationChecks checks) {
        this.kernel = kernel;
        this.outcomes = outcomes;
        this.checks = checks;
        this.stops = new StopSequence(kernel, this, outcomes, checks);
    }

    public StopSequence stops() {
        return stops;
    }

    public void initialize(Slot slot, AfterStart waiter) {
        callInitialize(slot, waiter, waiter::startAttemptOver);
    }

    /** Starts a module that has no activation, initializing it first if need be. */
    public void start(Slot slot, AfterStart waiter) {
        boolean restart = slot.beginAttempt();
        if (slot.instance().isInitialized()) {
            callStart(slot, restart, waiter);
        } else {
            callInitialize(slot, waiter, () -> callStart(slot, restart, waiter));
        }
    }

    /** Makes an activation {@code RUNNING}, once nothing more is to be waited for. */
    public void confirm(Activation activation) {
        Slot slot = activation.slot();
        Duration took = activation.becomeRunning(kernel.loop().now());
        String summary = slot.kind().isAwaited() ? "' started in " + Text.duration(took) : "' is now supervised";
        kernel.journal()
                .note(EventType.MODULE_STARTED, slot.id(), "Module '" + slot.id() + summary)
                .field("duration", took)
                .quietIf(activation.isRestart());
        checks.started(activation);
        outcomes.started(activation);
        releaseStarter(activation);
        if (activation.completedEarly()) {
            // A decision of its own, so that dependents see the module up first, however quick its task was.
            kernel.loop().post(() -> end(activation, null));
        }
    }

    /** Lets whoever waits for the start attempt go on. */
    public void releaseStarter(Activation activation) {
        AfterStart waiter = activation.takeAfterStart();
        if (waiter != null) {
            kernel.loop().next(waiter::startAttemptOver);
        }
    }

    /** Records that the module failed or, with no cause, completed. It is ignored after an earlier end or a stop request. */
    public void end(Activation activation, @Nullable FailureCause cause) {
        if (activation.canEnd()) {
            FailureCause first = activation.failedEarly() != null ? activation.failedEarly() : cause;
            activation.end(first != null);
            outcomes.ended(activation, first);
        }
    }

    /** Takes a failure that a task threw, or that was given to {@code fail}. */
    void failed(Activation activation, FailureCause cause) {
        // A worker's task can fail before its start hook has reported. The phase must not depend on that race.
        if (activation.hook() != null
                && ModuleSource.isWorker(activation.slot().instance().module())) {
            activation.taskFailedEarly(cause);
        } else {
            end(activation, cause);
        }
    }

    /** Takes a failure from the context of {@code initialize}, which belongs to the instance rather than to one activation. */
    void instanceFailed(Slot slot, int initialization, FailureCause cause) {
        Activation activation = slot.activation();
        if (activation != null && slot.instance().initializations() == initialization) {
            end(activation, cause);
        }
    }

    void startTask(Activation activation, String name, Job.Body body, boolean lasting) {
        if (activation.canEnd()) {
            activation.taskAdded(kernel.call(
                    activation.slot(), Job.Kind.TASK, name, body, result -> taskEnded(activation, result, lasting)));
        }
    }

    // A task reports its own failure, just before it ends.
    private void taskEnded(Activation activation, CallResult result, boolean lasting) {
        FailureCause cause = result.cause();
        activation.jobEnded(result.job(), result.endedAt());
        if (activation.isStopRequested()) {
            stops.proceed(activation);
        } else if (cause != null) {
            failed(activation, cause);
        } else if (lasting && activation.stage() == Activation.Stage.RUNNING) {
            end(activation, null);
        } else if (lasting && activation.failedEarly() == null) {
            activation.taskCompletedEarly();
            if (activation.stage() == Activation.Stage.CHECKING && !activation.isMarkedForStop()) {
                confirm(activation);
            }
        }
    }

    private void callInitialize(Slot slot, AfterStart waiter, Runnable initialized) {
        if (slot.kind() == ModuleKind.WATCHED) {
            slot.instance().initialized();
            initialized.run();
            return;
        }
        Activation activation = limited(slot.openInitialization(kernel.loop().now(), waiter));
        InitializeCall call = new InitializeCall(
                kernel.owedCleanUps(), slot.instance(), new ActivationContext(kernel, this, activation));
        CallResult.Handler handler = result -> initializeEnded(activation, call, result, initialized);
        activation.hookCalled(kernel.call(slot, Job.Kind.HOOK, "initialize", call::initialize, handler), null);
    }

    private void initializeEnded(Activation activation, InitializeCall call, CallResult result, Runnable initialized) {
        Instance instance = activation.slot().instance();
        call.handOverTo(instance);
        if (result.cause() == null && !activation.hasEnded()) {
            instance.initialized();
        }
        if (goesOnAfterHook(activation, result)) {
            activation.finishInitialization(kernel.loop().now());
            initialized.run();
        }
    }

    private void callStart(Slot slot, boolean restart, AfterStart waiter) {
        Activation activation = limited(slot.openStart(kernel.loop().now(), restart, waiter));
        EngineModule module = slot.instance().module();
        if (module == null) {
            startReturned(activation);
            return;
        }
        StartCall call = new StartCall(kernel, activation, module, new ActivationContext(kernel, this, activation));
        activation.hookCalled(
                kernel.call(slot, Job.Kind.HOOK, "start", call::start, result -> startEnded(activation, result)), call);
    }

    private void startEnded(Activation activation, CallResult result) {
        if (goesOnAfterHook(activation, result)) {
            startReturned(activation);
        }
    }

    private boolean goesOnAfterHook(Activation activation, CallResult result) {
        activation.jobEnded(result.job(), result.endedAt());
        if (activation.isStopRequested()) {
            stops.proceed(activation);
            return false;
        }
        if (result.cause() != null) {
            end(activation, result.cause());
            return false;
        }
        return !activation.isMarkedForStop();
    }

    private void startReturned(Activation activation) {
        activation.awaitFirstChecks();
        if (activation.completedEarly()
                || !checks.beginChecks(activation)
                || !activation.slot().kind().isAwaited()) {
            confirm(activation);
        }
        if (activation.failedEarly() != null) {
            kernel.loop().post(() -> end(activation, activation.failedEarly()));
        }
    }

    private Activation limited(Activation activation) {
        activation.limitStart(TimeLimit.ofHook(
                kernel.loop(),
                activation.slot().settings().startTimeout(),
                () -> end(activation, startTimedOut(activation))));
        return activation;
    }

    private static FailureCause startTimedOut(Activation activation) {
        String limit = " within its start-timeout of "
                + Text.duration(activation.slot().settings().startTimeout());
        if (activation.stage() != Activation.Stage.CHECKING) {
            return FailureCause.timedOut(
                    (activation.stage() == Activation.Stage.INITIALIZING ? "initialize" : "start") + " did not return"
                            + limit,
                    activation.hook());
        }
        ModuleHealth health = activation.health();
        String reason = health == null ? null : health.reason();
        return FailureCause.timedOut(
                "No check passed" + limit + (reason == null ? "" : ". The last said: " + reason), null);
    }
}
