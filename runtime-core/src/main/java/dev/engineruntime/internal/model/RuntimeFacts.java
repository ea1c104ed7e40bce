package dev.engineruntime.internal.model;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.loop.Deadline;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The state of the runtime as a whole. */
public final class RuntimeFacts {

    private final UnpublishedChanges changes;
    private RuntimeState state = RuntimeState.CREATED;
    private Activity activity = Activity.IDLE;
    private Life life = Life.NEW;
    private @Nullable Instant initializedAt;
    private @Nullable Instant startedAt;
    private @Nullable Instant stoppingAt;
    private @Nullable Instant stoppedAt;
    private @Nullable Deadline warmUpEnds;
    private @Nullable Deadline graceEnds;
    private @Nullable Deadline backoffEnds;
    private @Nullable FailureRecord lastFailure;
    private int restartCount;
    private boolean initializeFailed;
    private boolean stopUnresolved;
    private boolean owesAttempt;
    private StartupProfile lastStartup = StartupProfile.NONE;

    public RuntimeFacts(UnpublishedChanges changes) {
        this.changes = changes;
    }

    public RuntimeState state() {
        return state;
    }

    public @Nullable Instant initializedAt() {
        return initializedAt;
    }

    public @Nullable Instant startedAt() {
        return startedAt;
    }

    public @Nullable Instant stoppingAt() {
        return stoppingAt;
    }

    public @Nullable Instant stoppedAt() {
        return stoppedAt;
    }

    public @Nullable Deadline warmUpEnds() {
        return warmUpEnds;
    }

    public @Nullable Deadline graceEnds() {
        return graceEnds;
    }

    public @Nullable Deadline backoffEnds() {
        return backoffEnds;
    }

    public @Nullable FailureRecord lastFailure() {
        return lastFailure;
    }

    public int restartCount() {
        return restartCount;
    }

    public boolean initializeFailed() {
        return initializeFailed;
    }

    public boolean stopUnresolved() {
        return stopUnresolved;
    }

    public StartupProfile lastStartup() {
        return lastStartup;
    }

    /** Whether a failure stands between the runtime and its next start, which therefore counts as a restart. */
    public boolean owesAttempt() {
        return owesAttempt;
    }

    public boolean isStarting() {
        return activity == Activity.STARTING;
    }

    /** Whether a start or a stop of the whole runtime is under way. */
    public boolean isBusy() {
        return activity == Activity.STARTING || activity == Activity.STOPPING;
    }

    /** Whether modules that end are restarted. */
    public boolean isSupervising() {
        return activity != Activity.IDLE && activity != Activity.STOPPING;
    }

    /** Whether the last start failed, and what had started was left running. */
    public boolean isCaptured() {
        return activity == Activity.CAPTURED;
    }

    /** Whether a close has begun. */
    public boolean isClosed() {
        return life == Life.CLOSING || life == Life.CLOSED;
    }

    /** Whether timers have to run: from the first start or stop until the end of the close. */
    public boolean isInUse() {
        return life == Life.IN_USE || life == Life.CLOSING;
    }

    public void beginStart() {
        TransitionCheck.require(!isClosed() && activity != Activity.STARTING, "The runtime", "begin a start now");
        activity = Activity.STARTING;
        life = Life.IN_USE;
        stoppingAt = null;
        stoppedAt = null;
        moveTo(initializedAt == null ? RuntimeState.INITIALIZING : RuntimeState.STARTING);
    }

    public void initialized(Instant at) {
        TransitionCheck.require(state == RuntimeState.INITIALIZING, "The runtime", "be initialized now");
        initializedAt = at;
        moveTo(RuntimeState.INITIALIZED);
    }

    public void beginStartingModules() {
        TransitionCheck.require(isStarting() && initializedAt != null, "The runtime", "start its modules now");
        moveTo(RuntimeState.STARTING);
    }

    public void profiled(StartupProfile profile) {
        lastStartup = profile;
        changes.runtimeChanged();
    }

    public void started(Instant at, @Nullable Deadline warmUp) {
        TransitionCheck.require(isStarting(), "The runtime", "finish a start that has not begun");
        activity = Activity.SUPERVISING;
        startedAt = at;
        warmUpEnds = warmUp;
        owesAttempt = false;
        recovered();
    }

    public void recovered() {
        TransitionCheck.require(activity == Activity.SUPERVISING, "The runtime", "recover while it does not supervise");
        lastFailure = null;
        backoffEnds = null;
        moveTo(RuntimeState.STARTED);
    }

    public void beginStop(Instant at, @Nullable Deadline grace) {
        TransitionCheck.require(activity != Activity.STOPPING, "The runtime", "begin a second stop");
        activity = Activity.STOPPING;
        life = life == Life.NEW ? Life.IN_USE : life;
        stoppingAt = at;
        graceEnds = grace;
        moveTo(RuntimeState.STOPPING);
    }

    /** Notes whether the stop that is ending has left a module behind. */
    public void stopLeftUnresolved(boolean unresolved) {
        stopUnresolved = unresolved;
        changes.runtimeChanged();
    }

    public void stopped(Instant at) {
        TransitionCheck.require(activity == Activity.STOPPING, "The runtime", "finish a stop that has not begun");
        activity = Activity.IDLE;
        stoppedAt = at;
        moveTo(RuntimeState.STOPPED);
    }

    /** A start that fails with no rollback leaves the runtime {@linkplain #isCaptured captured}. A runtime that was running goes on supervising. */
    public void failed() {
        activity = switch (activity) {
            case STARTING -> Activity.CAPTURED;
            case STOPPING -> Activity.IDLE;
            default -> activity;
        };
        moveTo(RuntimeState.FAILED);
    }

    /** Makes a failure count against the next start, whatever state the runtime ends up in. */
    public void rememberFailure(FailureRecord failure, @Nullable Deadline restartBackoff) {
        lastFailure = failure;
        initializeFailed |= failure.phase() == EngineFailure.Phase.INITIALIZE;
        owesAttempt |= failure.phase() != EngineFailure.Phase.RUN;
        backoffEnds = restartBackoff;
        changes.runtimeChanged();
    }

    /** Shows why the application is shut down, unless an earlier failure already does. */
    public void shutDownFor(FailureRecord failure) {
        lastFailure = requireNonNullElse(lastFailure, failure);
        changes.runtimeChanged();
    }

    public void countRestart() {
        restartCount++;
        changes.runtimeChanged();
    }

    public void beginClose() {
        life = life == Life.CLOSED ? life : Life.CLOSING;
        changes.runtimeChanged();
    }

    public void finishClose() {
        TransitionCheck.require(isClosed() && !isBusy(), "The runtime", "finish its close now");
        life = Life.CLOSED;
    }

    private void moveTo(RuntimeState next) {
        state = next;
        changes.runtimeChanged();
    }

    private enum Activity {
        IDLE,
        STARTING,
        SUPERVISING,
        CAPTURED,
        STOPPING
    }

    private enum Life {
        NEW,
        IN_USE,
        CLOSING,
        CLOSED
    }
}
