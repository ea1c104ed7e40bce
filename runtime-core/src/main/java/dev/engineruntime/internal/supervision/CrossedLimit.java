package dev.engineruntime.internal.supervision;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.Escalation;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Hold;
import org.jspecify.annotations.Nullable;

/**
 * A limit that was crossed.
 *
 * @param hold how the module stays down if nothing else follows
 * @param level the group that a {@code parent} escalation restarts
 */
record CrossedLimit(Hold hold, String why, Group level, Escalation escalation) {

    static CrossedLimit ofBudget(Group budgetOwner, @Nullable Escalation override) {
        String why = budgetOwner + " crossed its budget of " + budgetOwner.budgetWindow();
        return new CrossedLimit(
                Hold.BUDGET_CROSSED, why, budgetOwner, requireNonNullElse(override, budgetOwner.budgetEscalation()));
    }
}
