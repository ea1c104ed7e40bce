package dev.engineruntime.internal.supervision;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.Escalation;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Hold;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.text.Text;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What happens once restarting a module is no longer the answer. */
final class Escalations {

    /** How often in a row a whole group is restarted. One more escalates to its parent, so that it cannot go on forever. */
    static final int MAX_GROUP_RESTARTS = 5;

    private final Kernel kernel;
    private final Restarts restarts;
    private final RestartPlanner planner;
    private final LostModules lostModules;
    private final Supplier<RuntimeLink> runtime;

    /** The adopted modules that are held down only because a thread would not end. They restart once it has. */
    private final Set<Slot> heldWhileStuck = new HashSet<>();

    Escalations(
            Kernel kernel,
            Restarts restarts,
            RestartPlanner planner,
            LostModules lostModules,
            Supplier<RuntimeLink> runtime) {
        this.kernel = kernel;
        this.restarts = restarts;
        this.planner = planner;
        this.lostModules = lostModules;
        this.runtime = runtime;
    }

    void crossed(Slot slot, FailureRecord failure, CrossedLimit limit) {
        escalate(slot, failure, limit, Scopes.of(slot));
    }

    void incurable(Slot slot, FailureRecord failure, String why) {
        Escalation escalation = slot.role().escalation() == Escalation.PARENT
                ? Escalation.NONE
                : slot.role().escalation();
        crossed(slot, failure, new CrossedLimit(Hold.INCURABLE, why, slot.role().group(), escalation));
    }

    void stuck(Slot slot, FailureRecord failure) {
        if (!slot.hold().isByOperator() && !slot.hold().isGivenUp()) {
            slot.holdDown(Hold.INCURABLE);
            slot.role().gaveUp(kernel.loop().now());
            announceGivingUp(slot, Hold.INCURABLE, "it is stuck", null);
            if (slot.settings().standsAlone() && slot.settings().restart() != RestartPolicy.NEVER) {
                heldWhileStuck.add(slot);
            }
        } else {
            heldWhileStuck.remove(slot);
            slot.withdraw();
        }
        lostModules.review(slot.role(), failure);
        if (slot.role().escalation() == Escalation.SHUTDOWN) {
            announce(slot, Escalation.SHUTDOWN, slot.role().group(), "it is stuck");
            runtime.get().shutDown(failure);
        }
    }

    // Without the engine, a job would go on after a run that hung for a while. Adopting it must not end it for good.
    void noLongerStuck(Slot slot) {
        if (heldWhileStuck.remove(slot)
                && slot.hold() == Hold.INCURABLE
                && kernel.facts().isSupervising()) {
            slot.oweRestart();
            restarts.restartNow(List.of(slot), null);
            lostModules.review(slot.role());
        }
    }

    void giveUp(Slot slot, Hold hold, FailureRecord failure, String why) {
        announceGivingUp(slot, hold, why, failure);
        keepDown(slot, List.of(slot), hold, failure, /* thenShutDown= */ false);
    }

    private void escalate(Slot slot, FailureRecord failure, CrossedLimit limit, List<Slot> scope) {
        Group parent = limit.level().parent();
        Escalation escalation = limit.escalation();
        if (escalation == Escalation.NONE || (escalation == Escalation.PARENT && parent == null)) {
            giveUp(slot, limit.hold(), failure, limit.why());
            return;
        }
        announce(slot, escalation, limit.level(), limit.why());
        if (escalation == Escalation.PARENT) {
            restartGroup(slot, failure, limit.level(), requireNonNull(parent), scope);
        } else if (escalation == Escalation.SHUTDOWN) {
            announceGivingUp(slot, limit.hold(), limit.why(), failure);
            keepDown(slot, List.of(slot), limit.hold(), failure, /* thenShutDown= */ true);
        } else {
            List<Slot> affected = scope.stream()
                    .filter(member -> member.isActive() || member.equals(slot))
                    .toList();
            affected.forEach(member -> announceGivingUp(
                    member,
                    Hold.BUDGET_CROSSED,
                    member.equals(slot) ? limit.why() : "it is in the scope of '" + slot.id() + "'",
                    null));
            keepDown(slot, affected, Hold.BUDGET_CROSSED, failure, /* thenShutDown= */ false);
        }
    }

    private void restartGroup(Slot slot, FailureRecord failure, Group group, Group parent, List<Slot> scope) {
        List<Slot> wider = Scopes.union(scope, Scopes.of(group, parent));
        Group budgetOwner = parent.budgetOwner();
        if (group.restartsInARow() >= MAX_GROUP_RESTARTS) {
            String why = group + " was restarted " + MAX_GROUP_RESTARTS + " times in a row";
            escalate(
                    slot,
                    failure,
                    new CrossedLimit(Hold.BUDGET_CROSSED, why, parent, parent.budgetEscalation()),
                    wider);
        } else if (!budgetOwner
                .budgetWindow()
                .charge(kernel.loop().now(), slot.settings().required())) {
            escalate(slot, failure, CrossedLimit.ofBudget(budgetOwner, null), wider);
        } else {
            int restart = group.restartsInARow() + 1;
            FailureRecord first = slot.role().firstFailure();
            List<Slot> released = forgetFailuresIn(group);
            group.restartedFor(slot.role(), restart);
            slot.role().restartedItsGroup(first);
            Deadline deadline = planner.backoff(slot.role(), restart);
            planner.afterFailure(slot, wider, deadline, failure, parent.strategy(), parent);
            // While the runtime starts, that plan can have only the failed module, and nothing else would start these.
            released.removeIf(member -> member.plan() != null);
            if (!released.isEmpty()) {
                restarts.restartAt(released, deadline);
            }
            group.members().forEach(member -> lostModules.review(member.role()));
        }
    }

    // As in OTP, a restarted supervisor begins afresh, and so do the ones below it. Returns the modules that this frees
    // from a crossed limit.
    private List<Slot> forgetFailuresIn(Group group) {
        List<Slot> released = new ArrayList<>();
        for (Slot member : group.members()) {
            member.role().forgetFailures();
            for (Group inner = member.role().group();
                    inner != null && !inner.equals(group.parent());
                    inner = inner.parent()) {
                inner.forgetFailures();
            }
            boolean byLimit = member.hold() == Hold.LIMIT_CROSSED || member.hold() == Hold.BUDGET_CROSSED;
            if (byLimit
                    && !member.isStuck()
                    && !member.instance().failedToInitialize()
                    && member.settings().restart() != RestartPolicy.NEVER) {
                member.releaseForGroupRestart();
                released.add(member);
            }
        }
        return released;
    }

    private void keepDown(Slot failed, List<Slot> slots, Hold hold, FailureRecord failure, boolean thenShutDown) {
        if (hold != Hold.INCURABLE) {
            failed.role().crossLimit(hold);
        }
        for (Slot slot : slots) {
            slot.holdDown(hold);
            if (!slot.equals(failed)) {
                slot.heldDownWith(failed);
            }
            slot.role().gaveUp(kernel.loop().now());
        }
        restarts.stop(slots, () -> {
            lostModules.review(failed.role(), failure);
            slots.forEach(slot -> lostModules.review(slot.role(), failure));
            if (thenShutDown) {
                runtime.get().shutDown(failure);
            }
        });
    }

    private void announce(Slot slot, Escalation escalation, Group level, String why) {
        kernel.journal()
                .note(
                        EventType.ESCALATED,
                        slot.id(),
                        "Module '" + slot.id() + "' escalates to " + Text.kebab(escalation) + ", because " + why)
                .field("escalation", escalation)
                .field("group", level.name());
    }

    private void announceGivingUp(Slot slot, Hold hold, String why, @Nullable FailureRecord failure) {
        boolean quarantined = hold == Hold.BUDGET_CROSSED;
        kernel.journal()
                .note(
                        quarantined ? EventType.QUARANTINED : EventType.AUTO_RESTART_GAVE_UP,
                        slot.id(),
                        "Module '" + slot.id()
                                + (quarantined ? "' is quarantined, because " : "' will not restart, because ") + why)
                .detail(failure == null ? null : failure.message());
    }
}
