package dev.engineruntime.internal.model;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleState;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.internal.loop.Timer;
import java.time.Instant;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** One module: the place that outlives its runs and instances. Its reported state is derived, never stored. */
public final class Slot {

    public static final Comparator<Slot> DECLARED_ORDER = Comparator.comparingLong(slot -> slot.order);

    public final String id;
    public final Role role;
    public final long order;

    public ModuleSource source;
    public @Nullable String version;
    public @Nullable EngineModule instance;
    /** A caller's factory made the instance, so nobody else can close it. */
    public boolean mustClose;

    /** Its instance is being closed, to make way for another. */
    public boolean replaced;

    public int initializations;
    public boolean initialized;
    public boolean initializeFailed;
    public boolean everStarted;

    public @Nullable Run run;
    public Hold hold = Hold.NONE;
    public @Nullable Plan plan;
    public boolean awaitsDependencies;
    /** Its next start follows an end of its own, and so counts as a restart. */
    public boolean owesRestart;
    /** A command names it for its next start. */
    public boolean commanded;
    /** The module whose failure took this one into quarantine, and whose reset lets it out. */
    public @Nullable Slot quarantinedWith;

    /** Ends the streak. It outlives a run that completes, because a job that keeps finishing is healthy. */
    public Timer steady = Timer.NONE;

    public boolean leaving;

    public long restartCount;
    public FailureCounts failures = FailureCounts.NONE;
    public @Nullable FailureRecord lastFailure;
    public Timings timings = Timings.NONE;

    Slot(String id, Role role, long order) {
        this.id = id;
        this.role = role;
        this.order = order;
        this.source = role.definition.source();
        adoptVersion(source.version());
    }

    public void adoptVersion(@Nullable String found) {
        String configured = role.settings.version();
        version = configured != null ? configured : found;
    }

    public ModuleSettings settings() {
        return role.settings;
    }

    public ModuleKind kind() {
        return role.definition.kind();
    }

    public ModuleState state() {
        if (run != null) {
            return run.state();
        }
        if (hold != Hold.NONE) {
            return hold.state();
        }
        if (plan != null && plan.waiting) {
            return ModuleState.CRASH_LOOP_BACKOFF;
        }
        if (everStarted) {
            return ModuleState.STOPPED;
        }
        return initialized ? ModuleState.INITIALIZED : ModuleState.CREATED;
    }

    /** Whether its dependents may start. */
    public boolean isUp() {
        return run == null ? hold == Hold.COMPLETED : run.isLive() || (hold == Hold.COMPLETED && !run.isStopOver());
    }

    public boolean isReady() {
        return isUp() && (run == null || run.doomed || run.available || run.dormant);
    }

    /** Whether it runs, or will start without a command. */
    public boolean isActive() {
        return (run != null && !run.doomed) || plan != null || awaitsDependencies;
    }

    public boolean isStuck() {
        return run != null && run.stuck;
    }

    public FailureRecord record(EngineFailure.Phase phase, Cause cause, Instant at) {
        failures = failures.plus(cause.kind());
        return new FailureRecord(phase, cause.kind(), id, version, cause.exceptionType(), cause.message(), at);
    }

    @Override
    public String toString() {
        return id;
    }
}
