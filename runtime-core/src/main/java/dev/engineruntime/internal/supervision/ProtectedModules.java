package dev.engineruntime.internal.supervision;

import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Checks that a failure of one set of modules, the threats, can never stop another set, the protected ones. Roles are added in declared
 * order, and each is checked against those before it.
 */
final class ProtectedModules {

    private final BiFunction<Role, Role, InvalidSetting> conflict;
    private final Map<Group, NavigableSet<Role>> protectedIn = new HashMap<>();

    /** The roles whose failure stops whatever joins a group. */
    private final Map<Group, Set<Role>> threatsToMembers = new HashMap<>();

    /** The roles whose failure stops whatever depends on a member of a group. */
    private final Map<Group, Set<Role>> threatsToDependents = new HashMap<>();

    /** The roles whose failure stops whatever depends on them. */
    private final Set<Role> threatsToOwnDependents = new HashSet<>();

    /** The given function makes the error from the failing role and the protected one. */
    ProtectedModules(BiFunction<Role, Role, InvalidSetting> conflict) {
        this.conflict = conflict;
    }

    void addProtected(Role added) {
        for (Group group = added.group(); group != null; group = group.parent()) {
            refuseAny(threatsToMembers.get(group), added);
        }
        if (!threatsToDependents.isEmpty() || !threatsToOwnDependents.isEmpty()) {
            allDependenciesOf(added).forEach(dependency -> refuseThreatsThrough(dependency, added));
        }
        for (Group group = added.group(); group != null; group = group.parent()) {
            protectedIn
                    .computeIfAbsent(
                            group, unused -> new TreeSet<>(Comparator.comparingLong(ProtectedModules::orderOf)))
                    .add(added);
        }
    }

    /** Call it after {@link #addProtected} for a role that is both, so that it does not conflict with itself. */
    void addThreat(FailureZone zone) {
        Group open = zone.takesNewMembersOf();
        Group child = zone.child();
        if (open != null) {
            boolean onlyLater = zone.strategy() == RestartStrategy.REST_FOR_ONE;
            refuseProtectedIn(open, onlyLater ? zone.firstOrder() : 0, zone.role());
            threatsToMembers
                    .computeIfAbsent(open, unused -> new LinkedHashSet<>())
                    .add(zone.role());
        }
        if (zone.strategy() == RestartStrategy.DEPENDENTS && child == null) {
            threatsToOwnDependents.add(zone.role());
        } else if (zone.strategy() == RestartStrategy.DEPENDENTS && child != null) {
            // Two earlier threats have between them ruled out every protected dependent, so a third need not search.
            if (threatsToDependents.getOrDefault(child, Set.of()).size() < 2) {
                refuseProtectedDependentsOf(child, zone.role());
            }
            threatsToDependents
                    .computeIfAbsent(child, unused -> new LinkedHashSet<>())
                    .add(zone.role());
        }
    }

    void remove(Role role) {
        threatsToOwnDependents.remove(role);
        for (Group group = role.group(); group != null; group = group.parent()) {
            remove(protectedIn, group, role);
            remove(threatsToMembers, group, role);
            remove(threatsToDependents, group, role);
        }
    }

    private void refuseThreatsThrough(Role dependency, Role added) {
        if (threatsToOwnDependents.contains(dependency)) {
            throw conflict.apply(dependency, added);
        }
        for (Group group = dependency.group(); group != null; group = group.parent()) {
            refuseAny(threatsToDependents.get(group), added);
        }
    }

    private void refuseAny(@Nullable Set<Role> threats, Role added) {
        if (threats != null) {
            throw conflict.apply(threats.iterator().next(), added);
        }
    }

    private void refuseProtectedIn(Group group, long fromOrder, Role threat) {
        NavigableSet<Role> candidates = protectedIn.get(group);
        Role last = candidates == null
                ? null
                : threat.equals(candidates.last()) ? candidates.lower(threat) : candidates.last();
        if (last != null && orderOf(last) >= fromOrder) {
            throw conflict.apply(threat, last);
        }
    }

    private void refuseProtectedDependentsOf(Group group, Role threat) {
        for (Slot dependent : Scopes.withDependents(group.members(), any -> true)) {
            Role role = dependent.role();
            NavigableSet<Role> candidates = protectedIn.get(role.group());
            if (!role.equals(threat) && candidates != null && candidates.contains(role)) {
                throw conflict.apply(threat, role);
            }
        }
    }

    private static Set<Role> allDependenciesOf(Role role) {
        Set<Role> found = new LinkedHashSet<>();
        Queue<Role> open = new ArrayDeque<>(role.dependencies());
        for (Role next = open.poll(); next != null; next = open.poll()) {
            if (found.add(next)) {
                open.addAll(next.dependencies());
            }
        }
        return found;
    }

    private static long orderOf(Role role) {
        return role.members().get(0).order();
    }

    private static void remove(Map<Group, ? extends Set<Role>> byGroup, Group group, Role role) {
        Set<Role> roles = byGroup.get(group);
        if (roles != null && roles.remove(role) && roles.isEmpty()) {
            byGroup.remove(group);
        }
    }
}
