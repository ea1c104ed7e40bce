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
import dev.engineruntime.internal.model.Slot;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Finds the modules of some kind that a failure can stop, by a strategy or by any escalation. What a whole group
 * shares is worked out once, so that checking every module does not take quadratic time.
 */
final class Reach {

    private final Predicate<Slot> matters;
    private final Map<Group, List<Slot>> inGroup = new HashMap<>();
    private final Map<Group, List<Slot>> inRestartOfGroup = new HashMap<>();

    Reach(Predicate<Slot> matters) {
        this.matters = matters.and(victim -> victim.kind() != ModuleKind.WATCHED);
    }

    Set<Slot> of(Role role) {
        Set<Slot> reach = new LinkedHashSet<>();
        ModuleSettings settings = role.settings;
        boolean restarts = settings.restart() != RestartPolicy.NEVER;
        if (role.definition.kind() == ModuleKind.WATCHED
                || (!restarts && role.escalation != Escalation.QUARANTINE_SCOPE)) {
            return reach;
        }
        reach.addAll(byStrategy(role.members.get(0)));
        if (restarts && (settings.maxRestarts() != Limits.UNLIMITED || settings.budget() != null)) {
            climb(role.group, role.escalation, reach);
        }
        Group payer = role.group.payer();
        if (restarts && payer.fuse.budget() != null) {
            climb(payer, requireNonNullElse(settings.escalation(), payer.budgetEscalation()), reach);
        }
        return reach;
    }

    private List<Slot> byStrategy(Slot slot) {
        RestartStrategy strategy = slot.role.strategy;
        if (strategy == RestartStrategy.ONE_FOR_ONE || strategy == RestartStrategy.DEPENDENTS) {
            return thatMatter(Scopes.of(slot));
        }
        return inGroup.computeIfAbsent(slot.role.group, group -> thatMatter(group.members)).stream()
                .filter(member -> strategy == RestartStrategy.ONE_FOR_ALL || member.order >= slot.order)
                .toList();
    }

    private void climb(Group group, Escalation escalation, Set<Slot> reach) {
        Group parent = group.parent;
        if (escalation == Escalation.PARENT && parent != null) {
            reach.addAll(inRestartOfGroup.computeIfAbsent(group, unused -> thatMatter(Scopes.of(group, parent))));
            climb(parent, parent.budgetEscalation(), reach);
            Group payer = parent.payer();
            if (!payer.equals(parent)) {
                climb(payer, payer.budgetEscalation(), reach);
            }
        }
    }

    private List<Slot> thatMatter(Collection<Slot> slots) {
        return slots.stream().filter(matters).toList();
    }
}
