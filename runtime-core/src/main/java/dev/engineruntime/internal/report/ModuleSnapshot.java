package dev.engineruntime.internal.report;

import dev.engineruntime.Admission;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.ModuleState;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleView;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.FailureCounts;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.RestartPlan;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.model.Timings;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One module at one moment.
 *
 * @param busy whether it runs or waits to restart, and so keeps the JVM alive
 */
public record ModuleSnapshot(
        String id,
        long order,
        RoleDescription role,
        @Nullable String version,
        ModuleState state,
        boolean ready,
        boolean off,
        Admission admission,
        boolean givenUp,
        boolean busy,
        long restartCount,
        int consecutiveFailures,
        @Nullable Deadline nextRestart,
        @Nullable FailureRecord firstFailure,
        @Nullable FailureRecord lastFailure,
        FailureCounts failures,
        @Nullable ModuleHealth health,
        int checkFailures,
        Timings timings)
        implements ModuleView {

    static ModuleSnapshot of(Slot slot, RoleDescription role) {
        Activation activation = slot.activation();
        ModuleState state = slot.state();
        RestartPlan plan = slot.plan();
        return new ModuleSnapshot(
                slot.id(),
                slot.order(),
                role,
                slot.instance().version(),
                state,
                slot.isReady(),
                activation != null && activation.isOff() && state == ModuleState.STOPPED,
                admission(slot, state),
                slot.isGivenUp(),
                isBusy(slot),
                slot.restartCount(),
                slot.role().streak(),
                plan != null && plan.isInBackoff() ? plan.deadline() : null,
                slot.role().firstFailure(),
                slot.lastFailure(),
                slot.failures(),
                activation == null || activation.isOff() ? null : activation.health(),
                activation == null ? 0 : activation.checkFailures(),
                slot.timings());
    }

    ModuleSnapshot withStreak(int streak, @Nullable FailureRecord began) {
        return new ModuleSnapshot(
                id,
                order,
                role,
                version,
                state,
                ready,
                off,
                admission,
                givenUp,
                busy,
                restartCount,
                streak,
                nextRestart,
                began,
                lastFailure,
                failures,
                health,
                checkFailures,
                timings);
    }

    private static boolean isBusy(Slot slot) {
        Activation activation = slot.activation();
        boolean running =
                activation != null && !activation.isStopOver() && (activation.isMarkedForStop() || !activation.isOff());
        return slot.kind() != ModuleKind.WATCHED && (running || slot.plan() != null);
    }

    private static Admission admission(Slot slot, ModuleState state) {
        Activation activation = slot.activation();
        RestartPlan plan = slot.plan();
        if (slot.instance().isBeingReplaced() && plan != null) {
            return plan.isInBackoff() ? Admission.ENGINE_UNHEALTHY : Admission.ENGINE_STARTING;
        }
        return switch (state) {
            case RUNNING -> slot.isReady() ? Admission.ADMITTED : Admission.ENGINE_UNHEALTHY;
            case CREATED, INITIALIZED, STARTING -> Admission.ENGINE_STARTING;
            case STOPPING ->
                activation != null && activation.hasFailed() ? Admission.ENGINE_UNHEALTHY : Admission.ENGINE_DRAINING;
            case STOPPED -> slot.plan() != null ? Admission.ENGINE_STARTING : Admission.ENGINE_STOPPED;
            case COMPLETED -> Admission.ENGINE_STOPPED;
            case CRASH_LOOP_BACKOFF, FAILED, QUARANTINED, STUCK -> Admission.ENGINE_UNHEALTHY;
        };
    }

    @Override
    public boolean required() {
        return role.settings().required();
    }

    @Override
    public @Nullable Instant nextRestartAt() {
        return nextRestart == null ? null : nextRestart.at();
    }

    @Override
    public long failures(EngineFailure.Kind kind) {
        return failures.of(kind);
    }

    @Override
    public String toString() {
        return id + " " + state;
    }
}
