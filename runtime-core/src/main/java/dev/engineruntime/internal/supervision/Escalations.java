package dev.engineruntime.internal.supervision;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.Escalation;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Hold;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.run.Kernel;
import dev.engineruntime.internal.text.Text;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What happens once restarting a module is no longer the answer. */
final class Escalations {

    /** Restarts of a whole group in a row. The next counts as crossing its parent's budget, so escalation ends. */
    static final int MAX_GROUP_RESTARTS = 5;

    private final Kernel kernel;
    private final Restarts restarts;
    private final Planner planner;
    private final Losses losses;
    private final Supplier<RuntimeLink> runtime;

    Escalations(Kernel kernel, Restarts restarts, Planner planner, Losses losses, Supplier<RuntimeLink> runtime) {
        this.kernel = kernel;
        this.restarts = restarts;
        this.planner = planner;
        this.losses = losses;
        this.runtime = runtime;
    }

    void crossed(Slot slot, FailureRecord failure, Crossing crossing) {
        escalate(slot, failure, crossing, Scopes.of(slot));
    }

    void incurable(Slot slot, FailureRecord failure, String why) {
        Escalation escalation = slot.role.escalation == Escalation.PARENT ? Escalation.NONE : slot.role.escalation;
        crossed(slot, failure, new Crossing(Hold.INCURABLE, why, slot.role.group, escalation));
    }

    void stuck(Slot slot, FailureRecord failure) {
        if (!slot.hold.isOperators() && !slot.hold.isGivenUp()) {
            restarts.hold(slot, Hold.INCURABLE);
            slot.role.gaveUpAt = kernel.loop().now();
            announceGivingUp(slot, Hold.INCURABLE, "it is stuck", null);
        } else {
            restarts.withdraw(slot);
        }
        losses.review(slot.role, failure);
        if (slot.role.escalation == Escalation.SHUTDOWN) {
            announce(slot, Escalation.SHUTDOWN, slot.role.group, "it is stuck");
            runtime.get().shutDown(failure);
        }
    }

    void giveUp(Slot slot, Hold hold, FailureRecord failure, String why) {
        announceGivingUp(slot, hold, why, failure);
        keepDown(slot, List.of(slot), hold, failure, () -> {});
    }

    private void escalate(Slot slot, FailureRecord failure, Crossing crossing, List<Slot> scope) {
        Group parent = crossing.level().parent;
        Escalation escalation = crossing.escalation();
        if (escalation == Escalation.NONE || (escalation == Escalation.PARENT && parent == null)) {
            giveUp(slot, crossing.hold(), failure, crossing.why());
            return;
        }
        announce(slot, escalation, crossing.level(), crossing.why());
        if (escalation == Escalation.PARENT) {
            restartGroup(slot, failure, crossing.level(), requireNonNull(parent), scope);
        } else if (escalation == Escalation.SHUTDOWN) {
            announceGivingUp(slot, crossing.hold(), crossing.why(), failure);
            keepDown(
                    slot,
                    List.of(slot),
                    crossing.hold(),
                    failure,
                    () -> runtime.get().shutDown(failure));
        } else {
            List<Slot> affected = scope.stream()
                    .filter(member -> member.isActive() || member.equals(slot))
                    .toList();
            affected.forEach(member -> announceGivingUp(
                    member,
                    Hold.FUSE_BLOWN,
                    member.equals(slot) ? crossing.why() : "it is in the scope of '" + slot.id + "'",
                    null));
            keepDown(slot, affected, Hold.FUSE_BLOWN, failure, () -> {});
        }
    }

    private void restartGroup(Slot slot, FailureRecord failure, Group group, Group parent, List<Slot> scope) {
        List<Slot> wider = Scopes.union(scope, Scopes.of(group, parent));
        Group payer = parent.payer();
        if (group.escalations >= MAX_GROUP_RESTARTS) {
            String why = group + " was restarted " + MAX_GROUP_RESTARTS + " times in a row";
            escalate(slot, failure, new Crossing(Hold.FUSE_BLOWN, why, parent, parent.budgetEscalation()), wider);
        } else if (!payer.fuse.charge(kernel.loop().now(), slot.settings().required())) {
            escalate(slot, failure, Crossing.ofBudget(payer, null), wider);
        } else {
            int restart = group.escalations + 1;
            FailureRecord first = slot.role.firstFailure;
            pardonMembers(group);
            group.escalations = restart;
            group.culprit = slot.role;
            slot.role.escalated = true;
            slot.role.firstFailure = first;
            planner.afterFailure(slot, wider, planner.backoff(slot.role, restart), failure, parent.strategy(), parent);
            group.members.forEach(member -> losses.review(member.role));
        }
    }

    // As in OTP, a restarted supervisor begins afresh, and so do the ones below it.
    private void pardonMembers(Group group) {
        for (Slot member : group.members) {
            member.role.pardon();
            for (Group inner = member.role.group; inner != null && !inner.equals(group.parent); inner = inner.parent) {
                inner.pardon();
            }
            boolean byLimit = member.hold == Hold.LIMIT_CROSSED || member.hold == Hold.FUSE_BLOWN;
            if (byLimit
                    && !member.isStuck()
                    && !member.initializeFailed
                    && member.settings().restart() != RestartPolicy.NEVER) {
                member.hold = Hold.NONE;
                restarts.awaitDependencies(member);
            }
            kernel.board().changed(member);
        }
    }

    private void keepDown(Slot culprit, List<Slot> slots, Hold hold, FailureRecord failure, Runnable then) {
        if (hold != Hold.INCURABLE) {
            culprit.role.verdict = hold;
        }
        for (Slot slot : slots) {
            restarts.hold(slot, hold);
            slot.quarantinedWith = slot.equals(culprit) ? null : culprit;
            slot.role.gaveUpAt = kernel.loop().now();
        }
        restarts.stop(slots, () -> {
            losses.review(culprit.role, failure);
            slots.forEach(slot -> losses.review(slot.role, failure));
            then.run();
        });
    }

    private void announce(Slot slot, Escalation escalation, Group level, String why) {
        kernel.journal()
                .note(
                        EventType.ESCALATED,
                        slot.id,
                        "Module '" + slot.id + "' escalates to " + Text.kebab(escalation) + ", because " + why)
                .field("escalation", escalation)
                .field("group", level.name);
    }

    private void announceGivingUp(Slot slot, Hold hold, String why, @Nullable FailureRecord failure) {
        boolean quarantined = hold == Hold.FUSE_BLOWN;
        kernel.journal()
                .note(
                        quarantined ? EventType.QUARANTINED : EventType.AUTO_RESTART_GAVE_UP,
                        slot.id,
                        "Module '" + slot.id
                                + (quarantined ? "' is quarantined, because " : "' will not restart, because ") + why)
                .detail(failure == null ? null : failure.message());
    }
}
