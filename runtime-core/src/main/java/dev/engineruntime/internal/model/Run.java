package dev.engineruntime.internal.model;

import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.ModuleState;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.Timer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code initialize}, or one start attempt up to the end of its stop. Timers and results hold the run that
 * they belong to, so a late one cannot touch its successor.
 */
public final class Run {

    public final Slot slot;
    public final StopSignal signal = new StopSignal();
    public final Set<Job> jobs = new LinkedHashSet<>(2);
    public final long began;

    public Stage stage;
    /** Whether it is a restart after an end of the module's own. */
    public boolean automatic;

    /** The {@code initialize} or {@code start} call, until it has returned. */
    public @Nullable Job hook;

    public @Nullable ModuleContext context;
    public boolean hookEntered;
    /** A lasting task returned before {@code start} did. */
    public boolean completedEarly;

    /** A worker's task failed before its {@code start} had returned. */
    public @Nullable Cause failedEarly;

    /** It is going to be stopped, when its turn comes. */
    public boolean doomed;
    /** It ended by itself. */
    public boolean ended;

    public boolean failed;
    public boolean stopRequested;
    public long stopBegan;
    public boolean stopCalled;
    public boolean stopThrew;
    /** Its stop failed as part of the runtime's, and has to be tried again. */
    public boolean unresolved;

    public boolean stuck;

    public @Nullable ModuleHealth health;
    public int checkFailures;
    public boolean available = true;
    public boolean dormant;

    /** The start timeout, and later the stop timeout. */
    public Timer timeout = Timer.NONE;

    public Timer patience = Timer.NONE;
    public Timer heartbeat = Timer.NONE;

    /** Is called once the start attempt has succeeded, or has been cleaned up. */
    public @Nullable Runnable onAttemptOver;
    /** Are called once the run is over, or its stop has failed. */
    public List<Runnable> onStopOver = List.of();

    public Run(Slot slot, Stage stage, long began) {
        this.slot = slot;
        this.stage = stage;
        this.began = began;
    }

    public boolean isLive() {
        return stage == Stage.RUNNING && !doomed;
    }

    /** Whether its stop can make no more progress that anyone should wait for. */
    public boolean isStopOver() {
        return !equals(slot.run) || stuck || unresolved;
    }

    /** The clean-up after a failure may throw. Any other stop of the runtime's that throws is not done. */
    public boolean failsRuntimeStop() {
        return stopThrew && signal.isByRuntime() && !failed;
    }

    ModuleState state() {
        if (stuck) {
            return ModuleState.STUCK;
        }
        if (unresolved) {
            return ModuleState.FAILED;
        }
        if (doomed) {
            return ModuleState.STOPPING;
        }
        return switch (stage) {
            case INITIALIZING -> slot.everStarted ? ModuleState.STARTING : ModuleState.CREATED;
            case STARTING, CHECKING -> ModuleState.STARTING;
            case RUNNING -> dormant ? ModuleState.STOPPED : ModuleState.RUNNING;
        };
    }

    /** How far it has come. */
    public enum Stage {
        INITIALIZING,
        STARTING,
        /** {@code start} has returned, and a first check has yet to pass. */
        CHECKING,
        RUNNING
    }
}
