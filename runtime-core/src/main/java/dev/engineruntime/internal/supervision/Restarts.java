package dev.engineruntime.internal.supervision;

import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.model.Hold;
import dev.engineruntime.internal.model.Plan;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.run.Kernel;
import dev.engineruntime.internal.run.Runs;
import dev.engineruntime.internal.run.Walk;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;

/** Carries plans out: stops in reverse, waits for the deadline, and starts in order. */
public final class Restarts {

    private final Kernel kernel;
    private final Supplier<Runs> runs;
    private int awaitingDependencies;

    public Restarts(Kernel kernel, Supplier<Runs> runs) {
        this.kernel = kernel;
        this.runs = runs;
    }

    /** Starts a module now, or as soon as its dependencies are up. */
    public void startWhenPossible(Slot slot, Runnable over) {
        withdraw(slot);
        if (slot.role.firstDependencyDown() == null && kernel.facts().initializedAt != null) {
            runs.get().start(slot, over);
        } else {
            awaitDependencies(slot);
            over.run();
        }
    }

    /** Takes a module out of whatever would start it. */
    public void withdraw(Slot slot) {
        Plan plan = slot.plan;
        if (plan != null && --plan.remaining == 0) {
            plan.timer = plan.timer.cancel();
        }
        if (slot.awaitsDependencies) {
            awaitingDependencies--;
        }
        slot.plan = null;
        slot.awaitsDependencies = false;
        kernel.board().changed(slot);
    }

    void awaitDependencies(Slot slot) {
        withdraw(slot);
        slot.awaitsDependencies = true;
        awaitingDependencies++;
    }

    /** Keeps a module down, and leaves its stop to the caller. */
    public void hold(Slot slot, Hold hold) {
        withdraw(slot);
        slot.hold = hold;
        slot.owesRestart = false;
        slot.commanded = false;
        slot.quarantinedWith = null;
        if (hold != Hold.COMPLETED) {
            slot.steady = slot.steady.cancel();
        }
        // No restart of its group will bring it back, so it cannot go on to earn the group's pardon.
        if (hold.isOperators() || hold == Hold.INCURABLE) {
            slot.role.clearBlame();
        }
    }

    void stop(Collection<Slot> slots, Runnable over) {
        runs.get().stops().stopInReverse(slots, over);
    }

    /** Restarts a scope. It revives nothing that is held down, and cuts no longer wait short. */
    List<Slot> restartScope(List<Slot> scope, Deadline deadline) {
        List<Slot> affected = new ArrayList<>(scope.size());
        List<Slot> returning = new ArrayList<>(scope.size());
        for (Slot slot : scope) {
            if (slot.isActive() || slot.owesRestart) {
                affected.add(slot);
                boolean waitsLonger = slot.plan != null && slot.plan.deadline.isAhead(deadline.nanos());
                if (!waitsLonger && slot.settings().restart() != RestartPolicy.NEVER) {
                    returning.add(slot);
                }
            }
        }
        carryOut(affected, returning, deadline, () -> {}, () -> {});
        return affected;
    }

    /** Stops the given modules and starts them again at once. */
    void restartNow(List<Slot> slots, Runnable over) {
        carryOut(slots, slots, kernel.loop().deadline(Duration.ZERO), () -> {}, over);
    }

    /**
     * Stops some modules and starts some.
     *
     * @param over may never run where the deadline is ahead, because a plan that loses all its members is dropped
     */
    void carryOut(List<Slot> stopping, List<Slot> starting, Deadline deadline, Runnable stopped, Runnable over) {
        Plan plan = new Plan(deadline, deadline.isAhead(kernel.loop().now()));
        for (Slot slot : starting) {
            withdraw(slot);
            slot.hold = Hold.NONE;
            slot.quarantinedWith = null;
            slot.plan = plan;
            plan.members.add(slot);
            plan.remaining++;
        }
        stop(stopping, () -> {
            stopped.run();
            if (plan.remaining > 0 && deadline.isAhead(kernel.loop().now())) {
                plan.timer = kernel.loop().at(deadline.nanos(), () -> startMembers(plan, over));
            } else {
                startMembers(plan, over);
            }
        });
    }

    /** Starts the modules that were waiting for this one. */
    void releaseDependents(Slot slot) {
        if (awaitingDependencies == 0 || slot.role.dependents.isEmpty()) {
            return;
        }
        restartNow(Scopes.waitingFor(List.of(slot)), () -> {});
    }

    private void startMembers(Plan plan, Runnable over) {
        plan.waiting = false;
        plan.members.forEach(kernel.board()::changed);
        Walk.inOrder(
                kernel.loop(),
                plan.members,
                (slot, done) -> {
                    if (plan.equals(slot.plan)) {
                        startWhenPossible(slot, done);
                    } else {
                        done.run();
                    }
                },
                over);
    }
}
