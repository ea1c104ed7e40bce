package dev.engineruntime.internal.supervision;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.activation.ActivationOutcomes;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.host.Limits;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Hold;
import dev.engineruntime.internal.model.RestartPlan;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one path that every end of an activation takes: record it, charge it, and restart or give up. */
public final class Supervisor implements ActivationOutcomes {

    private final Kernel kernel;
    private final Restarts restarts;
    private final Escalations escalations;
    private final Streaks streaks;
    private final ScopeSearch scopeSearch;
    private final RestartPlanner planner;
    private final LostModules lostModules;
    private final Supplier<RuntimeLink> runtime;

    public Supervisor(
            Kernel kernel,
            Restarts restarts,
            Streaks streaks,
            RestartPlanner planner,
            LostModules lostModules,
            Supplier<RuntimeLink> runtime) {
        this.kernel = kernel;
        this.restarts = restarts;
        this.streaks = streaks;
        this.scopeSearch = new ScopeSearch(kernel.changes());
        this.planner = planner;
        this.lostModules = lostModules;
        this.runtime = runtime;
        this.escalations = new Escalations(kernel, restarts, planner, lostModules, runtime);
    }

    @Override
    public void started(Activation activation) {
        Slot slot = activation.slot();
        if (activation.isRestart()) {
            kernel.journal()
                    .note(EventType.AUTO_RESTART_SUCCESS, slot.id(), "Module '" + slot.id() + "' is running again");
        }
        streaks.healthChanged(activation, true);
        restarts.releaseDependents(slot);
    }

    @Override
    public void ended(Activation activation, @Nullable FailureCause cause) {
        if (cause == null) {
            completed(activation);
            return;
        }
        Slot slot = activation.slot();
        FailureRecord failure =
                slot.recordFailure(phaseOf(activation), cause, kernel.loop().instant());

        kernel.journal()
                .note(EventType.MODULE_FAILED, slot.id(), failure.summary())
                .failure(failure, cause.thrown());

        String incurable = whyIncurable(slot, cause);
        if (activation.isMarkedForStop()) {
            failedOnItsWayDown(slot, failure, incurable);
        } else if (!kernel.facts().isSupervising()) {
            holdAndStop(slot, Hold.INCURABLE);
        } else if (!runtime.get().failsStartup(activation, failure, cause)) {
            supervise(slot, failure, incurable);
        }
    }

    @Override
    public void stopFailed(Activation activation, FailureRecord failure, FailureCause cause) {
        runtime.get().stopFailed(activation, failure, cause);
        if (activation.isStuck() && kernel.facts().isSupervising()) {
            escalations.stuck(activation.slot(), failure);
        }
    }

    @Override
    public void stuckActivationEnded(Activation activation) {
        escalations.noLongerStuck(activation.slot());
    }

    private void completed(Activation activation) {
        Slot slot = activation.slot();
        RestartPolicy policy = slot.settings().restart();
        boolean returns = policy == RestartPolicy.ALWAYS || policy == RestartPolicy.UNLESS_STOPPED;
        kernel.journal()
                .note(EventType.MODULE_COMPLETED, slot.id(), "Module '" + slot.id() + "' completed")
                .field("kind", "completed")
                .quietIf(returns);
        if (activation.isMarkedForStop()) {
            if (!returns && slot.hold() == Hold.NONE) {
                slot.holdDown(Hold.COMPLETED);
                restarts.releaseDependents(slot);
            }
        } else if (!returns) {
            holdAndStop(slot, Hold.COMPLETED);
        } else if (kernel.facts().isSupervising()) {
            planner.afterCompletion(slot);
        } else {
            holdAndStop(slot, Hold.NONE);
        }
    }

    private void supervise(Slot slot, FailureRecord failure, @Nullable String incurable) {
        Role role = slot.role();
        if (incurable == null && role.crossedLimit() != Hold.NONE) {
            escalations.giveUp(slot, role.crossedLimit(), failure, "its role has given up");
        } else if (incurable == null && isBackingOff(role)) {
            planner.afterFailure(slot, Scopes.of(slot), requireNonNull(role.backoffEnds()), failure);
        } else {
            role.extendStreak(failure);
            if (incurable != null) {
                escalations.incurable(slot, failure, incurable);
            } else {
                charge(slot, failure);
            }
        }
    }

    // Replicas that fail together, such as on a lost broker, are one incident.
    private boolean isBackingOff(Role role) {
        Deadline ends = role.backoffEnds();
        return role.members().size() > 1
                && ends != null
                && ends.isAhead(kernel.loop().now());
    }

    private void charge(Slot slot, FailureRecord failure) {
        Role role = slot.role();
        Group budgetOwner = role.group().budgetOwner();
        int limit = role.settings().maxRestarts();
        long now = kernel.loop().now();
        if (limit != Limits.UNLIMITED && role.streak() > limit) {
            String why = "it failed after " + limit + (limit == 1 ? " restart" : " restarts") + " in a row";
            escalations.crossed(
                    slot, failure, new CrossedLimit(Hold.LIMIT_CROSSED, why, role.group(), role.escalation()));
        } else if (!role.budgetWindow().charge(now, role.settings().required())) {
            String why = "it crossed its budget of " + role.budgetWindow();
            escalations.crossed(
                    slot, failure, new CrossedLimit(Hold.BUDGET_CROSSED, why, role.group(), role.escalation()));
        } else if (!role.standsAlone()
                && !budgetOwner.budgetWindow().charge(now, role.settings().required())) {
            escalations.crossed(
                    slot,
                    failure,
                    CrossedLimit.ofBudget(budgetOwner, role.settings().escalation()));
        } else {
            Deadline deadline = planner.backoff(role, role.streak());
            role.backOffUntil(deadline);
            planner.afterFailure(slot, Scopes.of(slot), deadline, failure);
        }
    }

    // It is already part of a restart or a stop, so there is no new incident to charge.
    private void failedOnItsWayDown(Slot slot, FailureRecord failure, @Nullable String incurable) {
        RestartPlan plan = slot.plan();
        if (!kernel.facts().isSupervising() || slot.hold() != Hold.NONE) {
            return;
        }
        if (incurable != null) {
            escalations.incurable(slot, failure, incurable);
        } else if (plan != null) {
            slot.oweRestart();
            if (scopeSearch.findsRunning(slot)) {
                List<Slot> joined =
                        plan.members().stream().filter(plan::includes).toList();
                planner.afterFailure(slot, Scopes.union(Scopes.of(slot), joined), plan.deadline(), failure);
            }
        }
    }

    private void holdAndStop(Slot slot, Hold hold) {
        slot.holdDown(hold);
        restarts.stop(List.of(slot), () -> lostModules.review(slot.role()));
    }

    private EngineFailure.Phase phaseOf(Activation activation) {
        if (activation.stage() == Activation.Stage.INITIALIZING) {
            return EngineFailure.Phase.INITIALIZE;
        }
        // While the runtime starts, a task that fails at once must not get another phase for losing a race.
        return activation.stage() == Activation.Stage.RUNNING && !kernel.facts().isStarting()
                ? EngineFailure.Phase.RUN
                : EngineFailure.Phase.START;
    }

    private static @Nullable String whyIncurable(Slot slot, FailureCause cause) {
        if (slot.instance().failedToInitialize()) {
            return "initialize is never repeated";
        }
        if (cause.incurable()) {
            return "give-up-on names its failure";
        }
        return slot.settings().restart() == RestartPolicy.NEVER ? "its restart policy is never" : null;
    }
}
