package dev.engineruntime.internal.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.CommandRefusedException.Reason;
import dev.engineruntime.FailurePolicyOptions.StopFailureBehavior;
import dev.engineruntime.ModuleFailedException;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.activation.Activations;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.activation.Reply;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.RuntimeFacts;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.report.RestartRules;
import dev.engineruntime.internal.supervision.LostModules;
import dev.engineruntime.internal.supervision.Restarts;
import dev.engineruntime.internal.supervision.RuntimeLink;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The commands on the whole runtime. At most one startup or shutdown is under way, and a stop beats a start. */
public final class RuntimeLifecycle implements RuntimeLink {

    private final Kernel kernel;
    private final RuntimeFacts facts;
    private final Activations activations;
    private final Restarts restarts;
    private final LostModules lostModules;
    private final CountingGate gate;
    private final Participants participants;
    private final Transitions transitions;
    private final Consumer<FailureRecord> owner;

    private @Nullable Startup startup;
    private @Nullable Shutdown shutdown;
    /** Who waits for the start or restart. */
    private @Nullable Reply starter;

    private final Map<Reply, Boolean> throwsFailureByStopper = new LinkedHashMap<>();
    private @Nullable ModuleFailedException rolledBack;
    private boolean stopWanted;
    private boolean paused;
    private boolean ownerTold;

    public RuntimeLifecycle(
            Kernel kernel,
            Activations activations,
            Restarts restarts,
            LostModules lostModules,
            CountingGate gate,
            Participants participants,
            Consumer<FailureRecord> owner) {
        this.kernel = kernel;
        this.facts = kernel.facts();
        this.activations = activations;
        this.restarts = restarts;
        this.lostModules = lostModules;
        this.gate = gate;
        this.participants = participants;
        this.owner = owner;
        this.transitions = new Transitions(kernel);
    }

    public void start(Reply reply) {
        if (facts.isClosed() || facts.isBusy()) {
            throw RestartRules.refusal(facts.isClosed() ? Reason.CLOSED : Reason.BUSY);
        }
        if (facts.state() == RuntimeState.STARTED) {
            reply.done();
        } else if (facts.state() == RuntimeState.FAILED || facts.owesAttempt()) {
            restart(reply);
        } else {
            starter = reply;
            beginStartup();
        }
    }

    public void restart(Reply reply) {
        // Every decision ends by publishing, so the snapshot is current.
        kernel.snapshots().latest().restartRules().enforce(kernel.loop().now());
        facts.countRestart();
        kernel.journal().note(EventType.RUNTIME_RESTARTING, "The runtime restarts, in attempt " + facts.restartCount());
        starter = reply;
        if (facts.state() == RuntimeState.CREATED || facts.state() == RuntimeState.STOPPED) {
            beginStartup();
        } else {
            beginShutdown(!failsFast()).drain().begin();
        }
    }

    public void stop(Reply reply) {
        paused = false;
        Shutdown joined = joinShutdown(reply, failsFast());
        if (joined != null) {
            joined.release();
        }
    }

    /** Rolls back the start that this caller waits for, if it is still under way. */
    public void abandon(Reply reply) {
        if (reply.equals(starter)) {
            stop(new Reply(kernel.loop()));
        }
    }

    /** Stops every module without the waits of the drain. */
    public void pause(Reply reply) {
        paused |= facts.state() != RuntimeState.STOPPED;
        Shutdown joined = joinShutdown(reply, /* throwsFailure= */ false);
        if (joined != null) {
            joined.drain().skipWaits();
            joined.release();
        }
    }

    /** The first start, or the one after a pause. Neither costs an attempt. */
    public void resume(Reply reply) {
        boolean possible = !facts.isClosed() && !facts.isBusy() && !facts.initializeFailed() && !facts.stopUnresolved();
        if (possible && (paused || facts.state() == RuntimeState.CREATED)) {
            starter = reply;
            beginStartup();
        } else {
            reply.done();
        }
    }

    /** Begins to close, and answers when only streams and tasks are left. The modules run on until {@link #close}. */
    public void drainForClose(Reply reply) {
        Shutdown joined = joinClosing(new Reply(kernel.loop()));
        if (joined == null) {
            reply.done();
        } else {
            joined.holdAfterDrain(reply::done);
        }
    }

    public void close(Reply reply) {
        Reply stopped = new Reply(
                kernel.loop(),
                () -> activations.stops().closeLeftovers(() -> {
                    facts.finishClose();
                    reply.done();
                }));
        Shutdown joined = joinClosing(stopped);
        if (joined != null) {
            joined.release();
        }
    }

    @Override
    public boolean failsStartup(Activation activation, FailureRecord failure, FailureCause cause) {
        return startup != null && startup.takes(activation, failure, cause);
    }

    @Override
    public void stopFailed(Activation activation, FailureRecord failure, FailureCause cause) {
        if (shutdown != null) {
            shutdown.stopFailed(activation, failure, cause);
        }
    }

    @Override
    public void lostModulesChanged() {
        if (facts.isBusy() || !facts.isSupervising() || facts.isCaptured()) {
            return;
        }
        FailureRecord loss = lostModules.first();
        if (loss == null && facts.state() == RuntimeState.FAILED) {
            transitions.recovered();
        } else if (loss != null && (facts.state() != RuntimeState.FAILED || !loss.equals(facts.lastFailure()))) {
            transitions.failed(loss);
        }
    }

    @Override
    public void shutDown(FailureRecord failure) {
        if (!ownerTold && !facts.isClosed()) {
            ownerTold = true;
            facts.shutDownFor(failure);
            kernel.jobs().add(new Job(Job.Kind.EXIT, "engine-shutdown", null, () -> owner.accept(failure)));
        }
    }

    private @Nullable Shutdown joinClosing(Reply reply) {
        Shutdown joined = joinShutdown(reply, /* throwsFailure= */ false);
        facts.beginClose();
        return joined;
    }

    /** Returns {@code null}, having answered, where there is nothing left to stop. */
    private @Nullable Shutdown joinShutdown(Reply reply, boolean throwsFailure) {
        if (shutdown == null && (facts.state() == RuntimeState.STOPPED || facts.isClosed())) {
            reply.done();
            return null;
        }
        stopWanted = true;
        throwsFailureByStopper.put(reply, throwsFailure);
        Shutdown joined = shutdown;
        if (joined == null) {
            joined = beginShutdown(!throwsFailure);
            joined.drain().begin();
        } else if (!throwsFailure) {
            joined.stopEverything();
        }
        return joined;
    }

    private void beginStartup() {
        paused = false;
        ownerTold = false;
        lostModules.clear();
        transitions.starting();
        startup = new Startup(kernel, activations, restarts, this::startupOver);
        startup.begin();
    }

    private void startupOver() {
        Startup over = requireNonNull(startup);
        ModuleFailedException failure = over.failure();
        startup = null;
        if (failure != null && over.rollsBack()) {
            rolledBack = failure;
            beginShutdown(/* stopsEverything= */ true).drain().skipWaits();
            return;
        }
        acceptWorkAgain();
        if (failure == null) {
            transitions.started();
            kernel.topology().slots().stream()
                    .filter(slot -> slot.instance().failedToInitialize() || slot.isStuck())
                    .forEach(slot -> lostModules.review(slot.role()));
            lostModulesChanged();
        } else {

            transitions.failed((FailureRecord) failure.failure());
        }
        answerStarter(null);
    }

    private Shutdown beginShutdown(boolean stopsEverything) {
        if (startup != null) {
            ModuleFailedException failure = startup.failure();
            if (failure != null) {
                transitions.remember((FailureRecord) failure.failure());
            }
            startup.cancel();
            startup = null;
        }
        Deadline warmUp = facts.state() == RuntimeState.STARTED ? facts.warmUpEnds() : null;
        boolean mayHaveTraffic = warmUp == null || !warmUp.isAhead(kernel.loop().now());
        transitions.stopping();
        for (Slot slot : kernel.topology().slots()) {
            slot.withdraw();
            slot.role().breakHealthyStretch(slot);
        }
        shutdown = new Shutdown(
                kernel,
                activations,
                drained -> new Drain(kernel, gate, participants, mayHaveTraffic, drained),
                stopsEverything,
                this::shutdownOver);
        return shutdown;
    }

    private void shutdownOver() {
        Shutdown over = requireNonNull(shutdown);
        ModuleFailedException startFailure = rolledBack;
        ModuleFailedException stopFailure = over.unresolved();
        boolean stopped = stopWanted;
        shutdown = null;
        rolledBack = null;
        stopWanted = false;
        facts.stopLeftUnresolved(stopFailure != null);
        if (startFailure == null && stopFailure == null && !stopped) {
            beginStartup();
            return;
        }
        conclude(startFailure, stopFailure, stopped);
        if (startFailure != null) {
            over.failures().forEach(startFailure::addSuppressed);
            answerStarter(startFailure);
        } else if (stopped) {
            answerStarter(new CancellationException("The runtime was stopped before it had started"));
        } else {
            answerStarter(failsFast() ? stopFailure : null);
        }
        throwsFailureByStopper.forEach((reply, throwsFailure) -> answer(reply, throwsFailure ? stopFailure : null));
        throwsFailureByStopper.clear();
    }

    private void conclude(
            @Nullable ModuleFailedException startFailure,
            @Nullable ModuleFailedException stopFailure,
            boolean stopped) {
        ModuleFailedException first = startFailure != null ? startFailure : stopFailure;
        if (first != null && (stopFailure != null || !stopped)) {
            transitions.failed((FailureRecord) first.failure());
        } else {
            if (first != null) {
                transitions.remember((FailureRecord) first.failure());
            }
            transitions.stopped();
        }
        if (startFailure != null && !stopped) {
            acceptWorkAgain();
        }
    }

    private void acceptWorkAgain() {
        gate.open();
        participants.resume();
    }

    private void answerStarter(@Nullable RuntimeException failure) {
        if (starter != null) {
            answer(starter, failure);
            starter = null;
        }
    }

    private boolean failsFast() {
        return kernel.settings().policy().stopFailureBehavior() == StopFailureBehavior.FAIL_FAST;
    }

    private static void answer(Reply reply, @Nullable RuntimeException failure) {
        if (failure == null) {
            reply.done();
        } else {
            reply.fail(failure);
        }
    }
}
