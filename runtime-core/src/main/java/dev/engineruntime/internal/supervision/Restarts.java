package dev.engineruntime.internal.supervision;

import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.activation.Activations;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.activation.Reply;
import dev.engineruntime.internal.activation.Walk;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.model.AfterStart;
import dev.engineruntime.internal.model.AfterStop;
import dev.engineruntime.internal.model.MemberCondition;
import dev.engineruntime.internal.model.RestartPlan;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Carries plans out: stops in reverse, waits for the deadline, and starts in order. */
public final class Restarts {

    private final Kernel kernel;
    private final Supplier<Activations> activations;

    public Restarts(Kernel kernel, Supplier<Activations> activations) {
        this.kernel = kernel;
        this.activations = activations;
    }

    /** Starts a module now, or as soon as its dependencies are up. */
    public void startWhenPossible(Slot slot, AfterStart waiter) {
        if (slot.role().firstDependencyDown() == null && kernel.facts().initializedAt() != null) {
            slot.withdraw();
            activations.get().start(slot, waiter);
        } else {
            slot.awaitDependencies();
            waiter.startAttemptOver();
        }
    }

    void stop(Collection<Slot> slots, AfterStop waiter) {
        activations.get().stops().stopInReverse(slots, waiter);
    }

    /** Restarts a scope, and returns the modules affected. Those that are held down stay down, and a longer backoff is kept. */
    List<Slot> restartScope(List<Slot> scope, Deadline deadline) {
        List<Slot> affected = new ArrayList<>(scope.size());
        List<Slot> returning = new ArrayList<>(scope.size());
        for (Slot slot : scope) {
            if (slot.isActive() || slot.owesRestart()) {
                affected.add(slot);
                RestartPlan earlier = slot.plan();
                boolean waitsLonger = earlier != null && earlier.deadline().isAhead(deadline.nanos());
                if (!waitsLonger && slot.settings().restart() != RestartPolicy.NEVER) {
                    returning.add(slot);
                }
            }
        }
        stop(affected, new Restart(returning, deadline, null));
        return affected;
    }

    /** Stops the modules, and starts them again at the deadline. */
    void restartAt(List<Slot> slots, Deadline deadline) {
        stop(slots, new Restart(slots, deadline, null));
    }

    /** Stops the modules and starts them again at once. The reply, if any, follows their start attempts. */
    void restartNow(List<Slot> slots, @Nullable Reply reply) {
        stop(slots, new Restart(slots, kernel.loop().deadline(Duration.ZERO), reply));
    }

    /** Stops modules and tells the waiter. Those that are to return then do, at the deadline. */
    void stopAndLetReturn(List<Slot> stopping, List<Slot> returning, Deadline deadline, AfterStop waiter) {
        Restart restart = new Restart(returning, deadline, null);
        stop(stopping, () -> {
            waiter.stopOver();
            restart.stopOver();
        });
    }

    /** Starts the modules that were waiting for this one. */
    void releaseDependents(Slot slot) {
        for (Role dependent : slot.role().dependents()) {
            if (dependent.hasMember(MemberCondition.WAITING_OR_COMPLETED)) {
                restartNow(Scopes.waitingFor(List.of(slot)), null);
                return;
            }
        }
    }

    /** The steps of one restart that follow the stop: the backoff, and the starts. */
    private final class Restart implements AfterStop {

        private final RestartPlan plan;
        private final @Nullable Reply reply;

        Restart(List<Slot> starting, Deadline deadline, @Nullable Reply reply) {
            this.plan = RestartPlan.of(starting, deadline, kernel.loop().now());
            this.reply = reply;
        }

        @Override
        public void stopOver() {
            if (!plan.isEmpty() && plan.deadline().isAhead(kernel.loop().now())) {
                plan.waitOn(kernel.loop().at(plan.deadline().nanos(), this::backoffOver));
            } else {
                backoffOver();
            }
        }

        private void backoffOver() {
            plan.endBackoff();
            Walk.inOrder(kernel.loop(), plan.members(), this::startMember, this::startsOver);
        }

        private void startMember(Slot slot, Runnable next) {
            if (plan.includes(slot)) {
                startWhenPossible(slot, next::run);
            } else {
                next.run();
            }
        }

        private void startsOver() {
            if (reply != null) {
                reply.done();
            }
        }
    }
}
