package dev.engineruntime.internal.model;

import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.loop.Timer;
import java.util.ArrayList;
import java.util.List;

/** Modules that are to start, in declared order, once the deadline has come. A module is in one plan at most. */
public final class Plan {

    public final Deadline deadline;
    /** Some may have been withdrawn: those that are still part of the plan point to it. */
    public final List<Slot> members = new ArrayList<>(1);

    public int remaining;
    public boolean waiting;
    public Timer timer = Timer.NONE;

    public Plan(Deadline deadline, boolean waiting) {
        this.deadline = deadline;
        this.waiting = waiting;
    }
}
