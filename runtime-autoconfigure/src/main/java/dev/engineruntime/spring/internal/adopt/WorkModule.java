package dev.engineruntime.spring.internal.adopt;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.ModuleState;
import dev.engineruntime.internal.host.Command;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.HostedModule;
import dev.engineruntime.internal.host.ModuleView;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.timer.TimerThread;
import dev.engineruntime.spring.internal.watch.Custody;
import dev.engineruntime.spring.internal.watch.Finding;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.ProcessFault;
import dev.engineruntime.spring.internal.watch.RunLog;
import dev.engineruntime.spring.internal.watch.WatchedWork;
import dev.engineruntime.spring.internal.watch.WorkState;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The module of adopted work. It touches the work only to restart it, or on an operator's command. */
public final class WorkModule extends HostedModule implements WatchedWork.Adopter {

    private final WatchedWork entry;
    private final HostedEngine engine;
    private final TimerThread timers;
    private final BooleanSupplier contextIsRunning;
    private volatile @Nullable Context context;
    private volatile TimerThread.@Nullable Timer runTimeout;

    /** Set when the work dies or the engine stops it. A restart must not start what the application left off. */
    private volatile boolean toBeStarted;

    public WorkModule(WatchedWork entry, HostedEngine engine, TimerThread timers, BooleanSupplier contextIsRunning) {
        this.entry = entry;
        this.engine = engine;
        this.timers = timers;
        this.contextIsRunning = contextIsRunning;
    }

    /** The check may time out without failing the module: a library may hold its lock throughout a slow start. */
    public HealthCheck check() {
        return new HealthCheck.Blocking(false, true, this::health);
    }

    /** Whether it has died or the engine has stopped it, and it has not been started since. */
    public boolean isToBeStarted() {
        return toBeStarted;
    }

    public boolean hasRuns() {
        return entry.runs() != null;
    }

    @Override
    protected void onStart(Context given) throws Exception {
        context = given;
        endRunTimeout();
        // A restarted context starts its listeners itself. Only the engine can resume a schedule that it has paused.
        boolean oursToStart = contextIsRunning.getAsBoolean() || work() instanceof BackgroundWork.Job;
        if ((toBeStarted || (given.isCommanded() && isDown())) && oursToStart && !entry.isGone()) {
            toBeStarted = true;
            work().start();
        }
        toBeStarted = false;
        Duration limit = given.runTimeout();
        runTimeout = limit == null ? null : new RunTimeout(entry, limit, given).enforceOn(timers);
    }

    @Override
    protected void onStop(Context given) throws Exception {
        // The run-timeout stays on for a paused job, which may have a run in progress, or be triggered.
        if (given.isRuntimeStopping() || !(work() instanceof BackgroundWork.Job)) {
            endRunTimeout();
        }
        if (given.isRuntimeStopping()) {
            return;
        }
        RunsAtStop runs = new RunsAtStop(entry, given);
        try {
            if (!entry.isGone() && (toBeStarted || isOn())) {
                toBeStarted = true;
                work().stop();
            }
        } finally {
            runs.await();
        }
    }

    @Override
    public @Nullable CommandRefusedException objection(Command.Action action, String id) {
        if (action == Command.Action.TRIGGER) {
            return work() instanceof BackgroundWork.Job ? null : notAJob(id);
        }
        boolean pauses = action == Command.Action.STOP || action == Command.Action.QUARANTINE;
        return pauses && !work().canPause()
                ? new CommandRefusedException(
                        CommandRefusedException.Reason.UNSUPPORTED,
                        "'" + id + "' has no safe way to pause in this process alone.")
                : null;
    }

    @Override
    public void trigger(String id) {
        RunLog runs = entry.runs();
        boolean handedOver;
        try {
            handedOver = (runs == null || runs.oldest() == null) && ((BackgroundWork.Job) work()).trigger();
        } catch (Exception thrown) {
            String why = thrown instanceof UnsupportedOperationException
                    ? String.valueOf(thrown.getMessage())
                    : "Its scheduler threw " + thrown.getClass().getName() + ".";
            CommandRefusedException refusal = new CommandRefusedException(
                    CommandRefusedException.Reason.UNSUPPORTED,
                    Text.message("'" + id + "' cannot be triggered. " + why));
            refusal.initCause(thrown);
            throw refusal;
        }
        if (!handedOver) {
            throw new CommandRefusedException(
                    CommandRefusedException.Reason.ALREADY_RUNNING,
                    "A run of '" + id + "' is in progress, or about to begin.");
        }
    }

    @Override
    public WorkCondition explain(WorkCondition seen) {
        Context current = context;
        ModuleView module = toBeStarted && current != null ? engine.view().find(current.id()) : null;
        return module == null ? seen : heldDown(seen, module);
    }

    @Override
    public Custody custody() {
        Context current = context;
        ModuleView module = current == null ? null : engine.view().find(current.id());
        if (work() instanceof ProcessFault) {
            return Custody.NONE;
        }
        if (module != null && module.state() == ModuleState.STUCK) {
            return Custody.STUCK;
        }
        return module == null || toBeStarted || (module.state() != ModuleState.RUNNING && !module.off())
                ? Custody.HANDLED
                : Custody.SUPERVISED;
    }

    private WorkCondition heldDown(WorkCondition seen, ModuleView module) {
        EngineFailure failure = module.lastFailure();
        if (failure == null) {
            return (module.givenUp() && seen.status() == WorkCondition.Status.OFF)
                    ? WorkCondition.dead("It is quarantined together with another module", null)
                    : seen;
        }
        if (module.state() == ModuleState.STUCK) {
            RunLog runs = entry.runs();
            RunLog.OpenRun run = runs == null ? null : runs.oldest();
            return WorkCondition.dead(
                            "A run does not end, so it cannot be restarted. A platform thread ignores an interrupt in a socket read:"
                                    + " give the call a timeout, or set spring.threads.virtual.enabled=true",
                            null)
                    .withThread(run == null ? null : run.thread());
        }
        if (seen.status() != WorkCondition.Status.OFF || (!module.givenUp() && isHeldByOperator(module))) {
            return seen;
        }
        String why = requireNonNullElse(failure.message(), String.valueOf(failure.exceptionType()));
        if (module.givenUp()) {
            return WorkCondition.dead("The engine has given up on it: " + why, null);
        }
        return failure.kind() == EngineFailure.Kind.TIMED_OUT
                ? WorkCondition.degraded("It is being restarted: " + why)
                : WorkCondition.dead("It is being restarted: " + why, null);
    }

    // An operator's stop resets the failure count, so zero means that no automatic restart is pending.
    private static boolean isHeldByOperator(ModuleView module) {
        return module.consecutiveFailures() == 0 || module.state() == ModuleState.QUARANTINED;
    }

    private ModuleHealth health() {
        Context current = requireNonNull(context);
        WatchedWork.Reading reading = entry.read();
        Finding finding = reading.finding();
        if (reading.condition().status() != WorkCondition.Status.DEAD) {
            if (finding.state() == WorkState.OFF) {
                return HealthCheck.DORMANT;
            }
            return finding.state().isTroubled() ? ModuleHealth.degraded(finding.message()) : ModuleHealth.up();
        }
        // Checked after the reading: the context counts as stopped before any bean stops, so no shutdown is missed.
        if (!contextIsRunning.getAsBoolean() || current.isStopping()) {
            return HealthCheck.DORMANT;
        }
        if (!(work() instanceof ProcessFault)) {
            toBeStarted = true;
            Throwable cause = reading.condition().cause();
            current.fail(cause != null ? cause : new IllegalStateException(finding.message()));
        }
        return ModuleHealth.broken(finding.message());
    }

    private boolean isOn() {
        return entry.condition().status() != WorkCondition.Status.OFF
                || (work() instanceof Listening listener && listener.isStillConnected());
    }

    private void endRunTimeout() {
        TimerThread.Timer enforced = runTimeout;
        if (enforced != null) {
            enforced.cancel();
        }
    }

    private boolean isDown() {
        WorkCondition.Status status = entry.condition().status();
        return status == WorkCondition.Status.OFF
                || status == WorkCondition.Status.DEAD
                || status == WorkCondition.Status.UNKNOWN;
    }

    private BackgroundWork.Adoptable work() {
        return (BackgroundWork.Adoptable) entry.work();
    }
}
