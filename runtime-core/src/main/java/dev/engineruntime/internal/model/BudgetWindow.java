package dev.engineruntime.internal.model;

import dev.engineruntime.internal.config.Budget;
import dev.engineruntime.internal.text.Text;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The restarts that were charged to a budget, as far as they are still within its sliding window. */
public final class BudgetWindow {

    private static final BudgetWindow UNLIMITED = new BudgetWindow(null);

    private final @Nullable Budget budget;
    private final Deque<Long> ofRequired = new ArrayDeque<>(0);
    private final Deque<Long> ofOptional = new ArrayDeque<>(0);

    private BudgetWindow(@Nullable Budget budget) {
        this.budget = budget;
    }

    static BudgetWindow of(@Nullable Budget budget) {
        return budget == null ? UNLIMITED : new BudgetWindow(budget);
    }

    public @Nullable Budget budget() {
        return budget;
    }

    /**
     * Takes one restart from the budget, and says whether it had one left. What optional modules have taken does not
     * count against a required one: otherwise their crash loop could end liveness.
     */
    public boolean charge(long now, boolean required) {
        if (budget == null) {
            return true;
        }
        for (Deque<Long> charges : List.of(ofRequired, ofOptional)) {
            while (!charges.isEmpty()
                    && now - charges.getFirst() >= budget.window().toNanos()) {
                charges.removeFirst();
            }
        }
        int taken = ofRequired.size() + (required ? 0 : ofOptional.size());
        return taken < budget.maxRestarts() && (required ? ofRequired : ofOptional).add(now);
    }

    void clear() {
        if (budget != null) {
            ofRequired.clear();
            ofOptional.clear();
        }
    }

    @Override
    public String toString() {
        return budget == null ? "no budget" : budget.maxRestarts() + " restarts in " + Text.duration(budget.window());
    }
}
