package dev.engineruntime.internal.model;

import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.loop.Timer;
import java.util.List;

/** Modules that are to start, in declared order, once the deadline has come. A module is in one plan at most. */
public final class RestartPlan {

    private final Deadline deadline;
    private final List<Slot> members;
    private int remaining;
    private boolean inBackoff;
    private Timer timer = Timer.NONE;

    private RestartPlan(List<Slot> members, Deadline deadline, boolean inBackoff) {
        this.members = members;
        this.deadline = deadline;
        this.inBackoff = inBackoff;
        this.remaining = members.size();
    }

    /** Takes the modules out of any other plan and any hold. */
    public static RestartPlan of(List<Slot> members, Deadline deadline, long now) {
        RestartPlan plan = new RestartPlan(members, deadline, deadline.isAhead(now));
        members.forEach(slot -> slot.join(plan));
        return plan;
    }

    public Deadline deadline() {
        return deadline;
    }

    /** Some may have been withdrawn since. */
    public List<Slot> members() {
        return members;
    }

    public boolean includes(Slot slot) {
        return equals(slot.plan());
    }

    public boolean isEmpty() {
        return remaining == 0;
    }

    public boolean isInBackoff() {
        return inBackoff;
    }

    /** The timer is cancelled if the plan loses all its members. */
    public void waitOn(Timer backoff) {
        TransitionCheck.require(inBackoff && remaining > 0, "A plan", "wait without a backoff or members");
        timer = backoff;
    }

    public void endBackoff() {
        inBackoff = false;
        for (Slot member : members) {
            if (includes(member)) {
                member.changed();
            }
        }
    }

    void memberLeft() {
        if (--remaining == 0) {
            timer = timer.cancel();
        }
    }
}
