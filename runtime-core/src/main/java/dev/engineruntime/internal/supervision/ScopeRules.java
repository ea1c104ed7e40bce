package dev.engineruntime.internal.supervision;

import dev.engineruntime.Escalation;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.config.Budget;
import dev.engineruntime.internal.config.InvalidSetting;
import dev.engineruntime.internal.config.ModuleDraft;
import dev.engineruntime.internal.model.Fuse;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.model.Topology;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Finds supervision settings that contradict each other, or cannot do what they seem to. */
public final class ScopeRules {

    private ScopeRules() {}

    public static void enforce(Collection<Role> roles) {
        boolean anyRequiredNever = roles.stream().anyMatch(ScopeRules::isRequiredNever);
        Reach ofOptional = new Reach(victim -> victim.settings().required());
        Reach ofRequired = new Reach(victim -> isRequiredNever(victim.role));
        for (Role role : roles) {
            enforceOwn(role);
            if (!role.settings.required() || anyRequiredNever) {
                (role.settings.required() ? ofRequired : ofOptional)
                        .of(role)
                        .forEach(victim -> enforceScope(role, victim));
            }
        }
    }

    /** Checks one more module. An optional one cannot be a victim, so the others need no second look. */
    static void enforceAdded(Role added, Collection<Role> all) {
        enforce(added.settings.required() ? all : List.of(added));
    }

    public static List<String> warnings(Topology topology) {
        List<String> warnings = new ArrayList<>();
        for (Role role : topology.roles()) {
            Budget budget = role.settings.budget();
            if (budget != null && mostFailures(role, budget) <= budget.maxRestarts()) {
                warnings.add(uncrossable("module '" + role.id() + "'", role.fuse));
            }
            if (!role.settings.required() && role.escalation == Escalation.SHUTDOWN) {
                warnings.add("Module '" + role.id() + "' is optional, yet its escalation shuts the application down."
                        + " Set " + ModuleDraft.keyOf(role.id()) + ".escalation if it should not.");
            }
        }
        for (Group group : topology.groups()) {
            Budget budget = group.fuse.budget();
            if (group.members.isEmpty() && group.parent != null) {
                warnings.add("No module is in " + group + ". A module joins it with the tag '" + group.name + "'.");
            } else if (budget != null
                    && !group.members.isEmpty()
                    && group.members.stream()
                                    .mapToLong(member -> mostFailures(member.role, budget))
                                    .sum()
                            <= budget.maxRestarts()) {
                warnings.add(uncrossable(group.toString(), group.fuse));
            }
        }
        return warnings;
    }

    private static long mostFailures(Role role, Budget budget) {
        return role.settings.backoff().mostFailuresWithin(budget.window(), budget.maxRestarts() + 1L);
    }

    private static String uncrossable(String owner, Fuse fuse) {
        return "The budget of " + owner + ", " + fuse + ", can never be crossed, because the backoff spaces restarts"
                + " too widely. Lower budget.max-restarts or lengthen budget.window.";
    }

    private static void enforceOwn(Role role) {
        for (Role dependency : role.dependencies) {
            if (role.settings.required() && !dependency.settings.required()) {
                throw new InvalidSetting(
                        ModuleDraft.keyOf(dependency.id()) + ".required",
                        "Required module '" + role.id() + "' depends on optional module '" + dependency.id() + "'.",
                        "Make both required or both optional, or remove the dependency. To use an optional module"
                                + " without depending on it, inject an ObjectProvider.");
            }
        }
        if (role.settings.escalation() == Escalation.PARENT && role.group.parent == null) {
            throw new InvalidSetting(
                    ModuleDraft.keyOf(role.id()) + ".escalation",
                    "Module '" + role.id() + "' escalates to its group's parent, but is in no group.",
                    "Tag it with a group from engine.groups, or choose another escalation.");
        }
    }

    private static void enforceScope(Role role, Slot victim) {
        String fix = "Put them in separate groups, or change the strategy or escalation that joins them.";
        if (!role.settings.required() && victim.settings().required()) {
            throw new InvalidSetting(
                    ModuleDraft.keyOf(role.id()) + ".required",
                    "A failure of optional module '" + role.id() + "' can stop required module '" + victim.id + "'.",
                    fix);
        }
        if (isRequiredNever(victim.role) && !victim.role.equals(role)) {
            throw new InvalidSetting(
                    ModuleDraft.keyOf(victim.role.id()) + ".restart",
                    "A failure of module '" + role.id() + "' can stop module '" + victim.id
                            + "', which is required and never restarts.",
                    fix);
        }
    }

    private static boolean isRequiredNever(Role role) {
        return role.settings.required() && role.settings.restart() == RestartPolicy.NEVER;
    }
}
