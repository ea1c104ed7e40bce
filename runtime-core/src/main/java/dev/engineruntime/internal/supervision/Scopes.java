package dev.engineruntime.internal.supervision;

import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Hold;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Which modules restart together. Every result is in declared order. */
final class Scopes {

    private Scopes() {}

    static List<Slot> of(Slot slot) {
        List<Slot> scope =
                around(List.of(slot), slot.role().strategy(), slot.role().group());
        return slot.role().standsAlone() ? union(List.of(slot), scope) : scope;
    }

    /** The scope of a group that restarts as one child of its parent. */
    static List<Slot> of(Group group, Group parent) {
        return around(List.copyOf(group.members()), parent.strategy(), parent);
    }

    /** The given modules, and their dependents as far as each on the way passes the test. */
    static List<Slot> withDependents(Collection<Slot> slots, Predicate<Slot> passes) {
        Set<Slot> found = new TreeSet<>(Slot.DECLARED_ORDER);
        found.addAll(slots);
        Set<Role> followed = new HashSet<>();
        Queue<Slot> open = new ArrayDeque<>(slots);
        for (Slot slot = open.poll(); slot != null; slot = open.poll()) {
            if (followed.add(slot.role())) {
                slot.role().dependents().stream()
                        .flatMap(role -> role.members().stream())
                        .filter(dependent -> passes.test(dependent) && found.add(dependent))
                        .forEach(open::add);
            }
        }
        return List.copyOf(found);
    }

    /** The dependents that wait for the given modules, also behind one that has completed and so waits for nothing. */
    static List<Slot> waitingFor(Collection<Slot> slots) {
        return withDependents(slots, dependent -> dependent.awaitsDependencies() || dependent.hold() == Hold.COMPLETED)
                .stream()
                .filter(slot -> slot.awaitsDependencies())
                .toList();
    }

    static List<Slot> union(Collection<Slot> one, Collection<Slot> other) {
        return Stream.concat(one.stream(), other.stream())
                .distinct()
                .sorted(Slot.DECLARED_ORDER)
                .toList();
    }

    private static List<Slot> around(List<Slot> failed, RestartStrategy strategy, Group group) {
        List<Slot> scope = switch (strategy) {
            case ONE_FOR_ONE -> failed;
            case ONE_FOR_ALL -> List.copyOf(group.members());
            case REST_FOR_ONE ->
                group.members().stream()
                        .filter(member -> member.order() >= failed.get(0).order())
                        .toList();
            case DEPENDENTS -> withDependents(failed, dependent -> true);
        };
        // A dependency that is only watched has nothing to restart.
        return scope.size() <= 1
                ? scope
                : scope.stream()
                        .filter(member -> member.kind() != ModuleKind.WATCHED)
                        .toList();
    }
}
