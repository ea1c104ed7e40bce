package dev.engineruntime.internal.model;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.ModuleHealth;
import dev.engineruntime.ModuleState;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.TimeLimit;
import dev.engineruntime.internal.loop.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One life of a module, from a start attempt to the end of its stop; or one call of {@code initialize}. Timers and results hold the activation that
 * they belong to, so a late one cannot touch its successor.
 *
 * <p>Three things move on independently: how far it has come ({@link Stage}), whether it has ended by itself, and how
 * far its stop is.
 */
public final class Activation {

    private final Slot slot;
    private final Reason reason;
    private final long began;
    private final StopSignal signal = new StopSignal();

    private Stage stage;
    private OwnEnd ownEnd = OwnEnd.NONE;
    private StopStage stopStage = StopStage.NONE;
    private StopHook stopHook = StopHook.OWED;
    private long stopBegan;

    private Set<Job> jobs = Set.of();
    private @Nullable Job hook;
    private OwedCleanUps.@Nullable CleanUp stopCall;

    // A task may end before start has returned. That counts once it has.
    private boolean completedEarly;
    private @Nullable FailureCause failedEarly;

    private Availability availability;
    private @Nullable ModuleHealth health;
    private int checkFailures;

    private @Nullable TimeLimit timeLimit;
    private Timer interruptTimer = Timer.NONE;
    private Timer heartbeatTimer = Timer.NONE;
    private @Nullable AfterStart afterStart;
    private List<AfterStop> afterStop = List.of();

    Activation(Slot slot, Stage stage, Reason reason, long began, @Nullable AfterStart afterStart) {
        this.slot = slot;
        this.stage = stage;
        this.reason = reason;
        this.began = began;
        this.afterStart = afterStart;
        // Until its first check, a watched dependency counts as unavailable, and an adopted bean as not started.
        this.availability = switch (stage == Stage.STARTING ? slot.kind() : ModuleKind.DECLARED) {
            case WATCHED -> Availability.UNAVAILABLE;
            case ADOPTED -> reason == Reason.ORDINARY ? Availability.OFF : Availability.AVAILABLE;
            default -> Availability.AVAILABLE;
        };
    }

    public Slot slot() {
        return slot;
    }

    public Stage stage() {
        return stage;
    }

    public StopSignal signal() {
        return signal;
    }

    /** Whether it is an automatic restart after a failure or a completion. */
    public boolean isRestart() {
        return reason == Reason.RESTART || reason == Reason.COMMANDED_RESTART;
    }

    public boolean isCommanded() {
        return reason == Reason.COMMANDED || reason == Reason.COMMANDED_RESTART;
    }

    public boolean isLive() {
        return stage == Stage.RUNNING && stopStage == StopStage.NONE;
    }

    public boolean hasEnded() {
        return ownEnd != OwnEnd.NONE;
    }

    public boolean hasFailed() {
        return ownEnd == OwnEnd.FAILED;
    }

    /** Whether a failure or completion would still count: it has not ended, and no stop was requested. */
    public boolean canEnd() {
        return !hasEnded() && !isStopRequested() && equals(slot.activation());
    }

    /** Whether it is being stopped, or will be when its turn comes. From then on it counts as down. */
    public boolean isMarkedForStop() {
        return stopStage != StopStage.NONE;
    }

    public boolean isStopRequested() {
        return stopStage != StopStage.NONE && stopStage != StopStage.AWAITING_TURN;
    }

    public boolean isStuck() {
        return stopStage == StopStage.STUCK;
    }

    /** Whether its stop can make no more progress that anyone should wait for. */
    public boolean isStopOver() {
        return !equals(slot.activation()) || isStuck() || stopStage == StopStage.UNRESOLVED;
    }

    public boolean owesStopHook() {
        return stopHook == StopHook.OWED;
    }

    /** Whether its stop hook threw in a stop of the whole runtime. That is forgiven if the module had already failed. */
    public boolean failsRuntimeStop() {
        return stopHook == StopHook.THREW && signal.isByRuntime() && !hasFailed();
    }

    public boolean isUnavailable() {
        return availability == Availability.UNAVAILABLE;
    }

    /** Whether it is adopted, and the application has not started it or has stopped it on purpose. */
    public boolean isOff() {
        return availability == Availability.OFF;
    }

    public @Nullable ModuleHealth health() {
        return health;
    }

    public int checkFailures() {
        return checkFailures;
    }

    public boolean completedEarly() {
        return completedEarly;
    }

    public @Nullable FailureCause failedEarly() {
        return failedEarly;
    }

    /** Its hooks and tasks that have not reported yet, oldest first. */
    public Collection<Job> jobs() {
        return jobs.isEmpty() ? List.of() : Collections.unmodifiableSet(jobs);
    }

    /** The {@code initialize} or {@code start} call, until it has returned. */
    public @Nullable Job hook() {
        return hook;
    }

    // Starting.

    public void limitStart(TimeLimit limit) {
        timeLimit = limit;
    }

    /** Takes the call of {@code initialize} or {@code start}, and the stop that a start is owed. */
    public void hookCalled(Job job, OwedCleanUps.@Nullable CleanUp owedStop) {
        TransitionCheck.require(hook == null && stopStage == StopStage.NONE, slot, "call a hook now");
        hook = job;
        stopCall = owedStop;
        hookOrCleanUpAdded(job);
    }

    public void hookOrCleanUpAdded(Job job) {
        taskAdded(job);
        if (timeLimit != null) {
            timeLimit.awaitThreadOf(job);
        }
    }

    public void taskAdded(Job job) {
        if (jobs.isEmpty()) {
            jobs = new LinkedHashSet<>(2);
        }
        jobs.add(job);
    }

    /** Takes the time at which the job ended, so that the wait of its result does not count against the module. */
    public void jobEnded(Job job, long endedAt) {
        TransitionCheck.require(jobs.contains(job), slot, "end a job that is not its own");
        jobs.remove(job);
        jobs = jobs.isEmpty() ? Set.of() : jobs;
        if (job.equals(hook)) {
            hook = null;
            stopCall = job.wasEntered() ? stopCall : null;
        }
        waitedForEngineSince(endedAt);
    }

    public void waitedForEngineSince(long then) {
        if (timeLimit != null) {
            timeLimit.excuseSince(then);
        }
    }

    public void finishInitialization(long now) {
        TransitionCheck.require(
                stage == Stage.INITIALIZING && stopStage == StopStage.NONE, slot, "finish initializing now");
        cancelTimeLimit();
        slot.timed(slot.timings().withInitialize(Duration.ofNanos(now - began)));
        slot.closeActivation(this);
    }

    public void awaitFirstChecks() {
        TransitionCheck.require(stage == Stage.STARTING && stopStage == StopStage.NONE, slot, "begin its checks now");
        stage = Stage.CHECKING;
    }

    /** Returns how long the start took. */
    public Duration becomeRunning(long now) {
        TransitionCheck.require(stage == Stage.CHECKING && stopStage == StopStage.NONE, slot, "become running now");
        cancelTimeLimit();
        stage = Stage.RUNNING;
        Duration took = Duration.ofNanos(now - began);
        slot.timed(slot.timings().withStart(took));
        slot.changed();
        return took;
    }

    /** Returns who waits for the start attempt, once. */
    public @Nullable AfterStart takeAfterStart() {
        AfterStart waiter = afterStart;
        afterStart = null;
        return waiter;
    }

    // Running.

    public void taskCompletedEarly() {
        completedEarly = true;
    }

    public void taskFailedEarly(FailureCause cause) {
        failedEarly = requireNonNullElse(failedEarly, cause);
    }

    /** Records a check. A broken result does not change availability: enough of them in a row end the activation. */
    public void checked(ModuleHealth worst, int failuresInARow, boolean off) {
        health = worst;
        checkFailures = failuresInARow;
        boolean unavailable = worst.status() == ModuleHealth.Status.UNAVAILABLE
                || (worst.status() == ModuleHealth.Status.BROKEN && isUnavailable());
        availability = off ? Availability.OFF : unavailable ? Availability.UNAVAILABLE : Availability.AVAILABLE;
        slot.changed();
    }

    public void awaitHeartbeat(Timer nextLook) {
        heartbeatTimer = nextLook;
    }

    public void end(boolean failed) {
        TransitionCheck.require(canEnd(), slot, "end now");
        ownEnd = failed ? OwnEnd.FAILED : OwnEnd.COMPLETED;
        slot.changed();
    }

    // Stopping.

    public void markForStop() {
        TransitionCheck.require(stopStage == StopStage.NONE, slot, "be marked for a stop twice");
        stopStage = StopStage.AWAITING_TURN;
        cancelTimeLimit();
        heartbeatTimer = heartbeatTimer.cancel();
        if (ownEnd != OwnEnd.COMPLETED) {
            slot.role().breakHealthyStretch(slot);
        }
        slot.changed();
    }

    public void beginStop(long now, boolean byRuntime, TimeLimit limit, Timer interruptTasks) {
        TransitionCheck.require(stopStage == StopStage.AWAITING_TURN, slot, "begin its stop now");
        stopStage = StopStage.UNDER_WAY;
        stopBegan = now;
        timeLimit = limit;
        interruptTimer = interruptTasks;
        signal.raise(byRuntime);
        slot.changed();
    }

    /** Returns the call of {@code stop}, or {@code null} if {@code start} was never entered or the object is closed. */
    public OwedCleanUps.@Nullable CleanUp takeStopHook() {
        TransitionCheck.require(isStopRequested() && owesStopHook(), slot, "call stop now");
        stopHook = StopHook.CALLED;
        interruptTimer = interruptTimer.cancel();
        boolean entered = hook == null || hook.wasEntered();
        return entered && slot.instance().module() != null ? stopCall : null;
    }

    public void prolongStop(TimeLimit limit) {
        timeLimit = limit;
    }

    public void stopHookThrew() {
        TransitionCheck.require(stopHook == StopHook.CALLED, slot, "fail in a stop that was not called");
        stopHook = StopHook.THREW;
    }

    public void becomeStuck() {
        TransitionCheck.require(stopStage == StopStage.UNDER_WAY && !jobs.isEmpty(), slot, "get stuck now");
        endStopAs(StopStage.STUCK);
    }

    /** Its stop has failed as part of the runtime's, and has to be tried again. */
    public void leaveStopUnresolved() {
        TransitionCheck.require(failsRuntimeStop() && jobs.isEmpty(), slot, "leave its stop unresolved");
        endStopAs(StopStage.UNRESOLVED);
    }

    /** Prepares another try of a stop that is stuck or unresolved. A hook that threw is called again. */
    public void reopenStop() {
        TransitionCheck.require(
                isStuck() || stopStage == StopStage.UNRESOLVED, slot, "retry a stop that has not failed");
        stopStage = StopStage.AWAITING_TURN;
        stopHook = stopHook == StopHook.THREW ? StopHook.OWED : stopHook;
        slot.changed();
    }

    /** Returns how long the stop took. */
    public Duration finishStop(long now) {
        TransitionCheck.require(isStopRequested() && jobs.isEmpty(), slot, "finish its stop now");
        Duration took = Duration.ofNanos(now - stopBegan);
        if (stage != Stage.INITIALIZING) {
            slot.timed(slot.timings().withStop(took));
        }
        slot.instance().stopped();
        slot.closeActivation(this);
        endStopAs(stopStage);
        return took;
    }

    public void addAfterStop(AfterStop waiter) {
        if (afterStop.isEmpty()) {
            afterStop = new ArrayList<>(2);
        }
        afterStop.add(waiter);
    }

    /** Returns who waits for the stop, once. */
    public List<AfterStop> takeAfterStop() {
        List<AfterStop> waiters = afterStop;
        afterStop = List.of();
        return waiters;
    }

    ModuleState state(boolean everStarted) {
        return switch (stopStage) {
            case STUCK -> ModuleState.STUCK;
            case UNRESOLVED -> ModuleState.FAILED;
            case AWAITING_TURN, UNDER_WAY -> ModuleState.STOPPING;
            case NONE ->
                switch (stage) {
                    case INITIALIZING -> everStarted ? ModuleState.STARTING : ModuleState.CREATED;
                    case STARTING, CHECKING -> ModuleState.STARTING;
                    case RUNNING -> isOff() ? ModuleState.STOPPED : ModuleState.RUNNING;
                };
        };
    }

    private void endStopAs(StopStage last) {
        stopStage = last;
        cancelTimeLimit();
        interruptTimer = interruptTimer.cancel();
        slot.changed();
    }

    private void cancelTimeLimit() {
        if (timeLimit != null) {
            timeLimit.cancel();
            timeLimit = null;
        }
    }

    /** How far it has come. */
    public enum Stage {
        INITIALIZING,
        STARTING,
        /** {@code start} has returned, and a first check has yet to pass. */
        CHECKING,
        RUNNING
    }

    /** Why it was started. */
    enum Reason {
        ORDINARY,
        RESTART,
        COMMANDED,
        /** A command asked for it, and the activation before failed on its way down. */
        COMMANDED_RESTART;

        static Reason of(boolean restart, boolean commanded) {
            if (commanded) {
                return restart ? COMMANDED_RESTART : COMMANDED;
            }
            return restart ? RESTART : ORDINARY;
        }
    }

    private enum OwnEnd {
        NONE,
        COMPLETED,
        FAILED
    }

    private enum StopStage {
        NONE,
        AWAITING_TURN,
        UNDER_WAY,
        STUCK,
        UNRESOLVED
    }

    private enum StopHook {
        OWED,
        CALLED,
        THREW
    }

    private enum Availability {
        AVAILABLE,
        UNAVAILABLE,
        OFF
    }
}
