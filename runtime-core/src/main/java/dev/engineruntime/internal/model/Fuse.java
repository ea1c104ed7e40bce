package dev.engineruntime.internal.model;

import dev.engineruntime.internal.config.Budget;
import dev.engineruntime.internal.text.Text;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** The restarts within a budget's sliding window. */
public final class Fuse {

    private static final Fuse UNLIMITED = new Fuse(null);

    private final @Nullable Budget budget;
    private final Deque<Long> charges = new ArrayDeque<>(0);

    private Fuse(@Nullable Budget budget) {
        this.budget = budget;
    }

    static Fuse of(@Nullable Budget budget) {
        return budget == null ? UNLIMITED : new Fuse(budget);
    }

    public @Nullable Budget budget() {
        return budget;
    }

    /** Takes one restart from the budget, and says whether it had one left. */
    public boolean charge(long now) {
        if (budget == null) {
            return true;
        }
        while (!charges.isEmpty() && now - charges.getFirst() >= budget.window().toNanos()) {
            charges.removeFirst();
        }
        return charges.size() < budget.maxRestarts() && charges.add(now);
    }

    public void clear() {
        if (budget != null) {
            charges.clear();
        }
    }

    @Override
    public String toString() {
        return budget == null ? "no budget" : budget.maxRestarts() + " restarts in " + Text.duration(budget.window());
    }
}
