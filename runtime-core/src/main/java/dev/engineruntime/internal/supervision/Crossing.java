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
record Crossing(Hold hold, String why, Group level, Escalation escalation) {

    static Crossing ofBudget(Group payer, @Nullable Escalation override) {
        String why = payer + " crossed its budget of " + payer.fuse;
        return new Crossing(Hold.FUSE_BLOWN, why, payer, requireNonNullElse(override, payer.budgetEscalation()));
    }
}
