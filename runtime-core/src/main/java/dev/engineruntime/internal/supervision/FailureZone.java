package dev.engineruntime.internal.supervision;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.Escalation;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.host.Limits;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Role;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Modules that a role's failure can stop, by its strategy or by some escalation. A zone is described, not listed, so
 * that checking every module against every other does not take quadratic time.
 *
 * @param strategy which modules of the group, and for {@code dependents} beyond it, the zone holds
 * @param child the group that is restarted as one child of {@code group}, or absent where that is the role itself
 */
record FailureZone(
        Role role,
        RestartStrategy strategy,
        Group group,
        @Nullable Group child) {

    static List<FailureZone> allOf(Role role) {
        ModuleSettings settings = role.settings();
        boolean restarts = settings.restart() != RestartPolicy.NEVER;
        List<FailureZone> zones = new ArrayList<>(0);
        if (role.definition().kind() == ModuleKind.WATCHED
                || (!restarts && role.escalation() != Escalation.QUARANTINE_SCOPE)) {
            return zones;
        }
        if (role.strategy() != RestartStrategy.ONE_FOR_ONE) {
            zones.add(new FailureZone(role, role.strategy(), role.group(), null));
        }
        if (restarts && (settings.maxRestarts() != Limits.UNLIMITED || settings.budget() != null)) {
            climb(role, role.group(), role.escalation(), zones);
        }
        Group budgetOwner = role.group().budgetOwner();
        if (restarts && budgetOwner.budgetWindow().budget() != null) {
            climb(role, budgetOwner, requireNonNullElse(settings.escalation(), budgetOwner.budgetEscalation()), zones);
        }
        return zones;
    }

    /** The group of which the zone holds every module that is declared from now on, if there is one. */
    @Nullable
    Group takesNewMembersOf() {
        return strategy == RestartStrategy.ONE_FOR_ALL || strategy == RestartStrategy.REST_FOR_ONE ? group : child;
    }

    /** For {@code rest-for-one}: the place in the declared order at which it begins. */
    long firstOrder() {
        return (child == null ? role.members() : child.members())
                .iterator()
                .next()
                .order();
    }

    private static void climb(Role role, Group group, Escalation escalation, List<FailureZone> zones) {
        Group parent = group.parent();
        if (escalation == Escalation.PARENT && parent != null) {
            zones.add(new FailureZone(role, parent.strategy(), parent, group));
            climb(role, parent, parent.budgetEscalation(), zones);
            Group budgetOwner = parent.budgetOwner();
            if (!budgetOwner.equals(parent)) {
                climb(role, budgetOwner, budgetOwner.budgetEscalation(), zones);
            }
        }
    }
}
