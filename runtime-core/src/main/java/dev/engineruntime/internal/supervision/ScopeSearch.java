package dev.engineruntime.internal.supervision;

import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.model.UnpublishedChanges;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Queue;
import java.util.Set;

/**
 * Finds out whether anything in a module's scope still runs. When a whole scope crashes together, each member asks,
 * so what was found to be down is remembered until some module starts.
 */
final class ScopeSearch {

    private final UnpublishedChanges changes;
    private long knownSince = -1;
    private Set<Role> downWithDependents = Set.of();

    /** For each group, a place in the declared order after which nothing runs. */
    private Map<Group, Long> downAfter = Map.of();

    ScopeSearch(UnpublishedChanges changes) {
        this.changes = changes;
    }

    /** For a module that is on its way down itself. */
    boolean findsRunning(Slot slot) {
        if (knownSince != changes.activationsOpened()) {
            knownSince = changes.activationsOpened();
            downWithDependents = new HashSet<>();
            downAfter = new HashMap<>();
        }
        Role role = slot.role();
        return switch (role.strategy()) {
            case ONE_FOR_ONE -> false;
            case ONE_FOR_ALL -> runsAfter(role.group(), -1);
            case REST_FOR_ONE -> runsAfter(role.group(), slot.order());
            case DEPENDENTS -> anyDependentRuns(role);
        };
    }

    private boolean runsAfter(Group group, long order) {
        if (downAfter.getOrDefault(group, Long.MAX_VALUE) <= order) {
            return false;
        }
        long last = group.members().stream()
                .filter(ScopeSearch::runs)
                .mapToLong(Slot::order)
                .max()
                .orElse(-1);
        downAfter.put(group, last);
        return last > order;
    }

    private boolean anyDependentRuns(Role role) {
        Set<Role> visited = new HashSet<>();
        Queue<Role> open = new ArrayDeque<>(role.dependents());
        for (Role next = open.poll(); next != null; next = open.poll()) {
            if (!downWithDependents.contains(next) && visited.add(next)) {
                if (next.members().stream().anyMatch(ScopeSearch::runs)) {
                    return true;
                }
                open.addAll(next.dependents());
            }
        }
        downWithDependents.addAll(visited);
        return false;
    }

    private static boolean runs(Slot slot) {
        return slot.isRunning() && slot.kind() != ModuleKind.WATCHED;
    }
}
