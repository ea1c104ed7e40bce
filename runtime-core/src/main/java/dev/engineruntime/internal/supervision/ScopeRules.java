package dev.engineruntime.internal.supervision;

import dev.engineruntime.Escalation;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import java.util.Collection;
import java.util.List;

/** Finds supervision settings that contradict each other. */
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

    private static void enforceOwn(Role role) {
        for (Role dependency : role.dependencies) {
            if (role.settings.required() && !dependency.settings.required()) {
                throw new InvalidSetting(
                        ModuleDeclaration.keyOf(dependency.id()) + ".required",
                        "Required module '" + role.id() + "' depends on optional module '" + dependency.id() + "'.",
                        "Make both required or both optional, or remove the dependency. To use an optional module"
                                + " without depending on it, inject an ObjectProvider.");
            }
        }
        if (role.settings.escalation() == Escalation.PARENT && role.group.parent == null) {
            throw new InvalidSetting(
                    ModuleDeclaration.keyOf(role.id()) + ".escalation",
                    "Module '" + role.id() + "' escalates to its group's parent, but is in no group.",
                    "Tag it with a group from engine.groups, or choose another escalation.");
        }
    }

    private static void enforceScope(Role role, Slot victim) {
        String fix = "Put them in separate groups, or change the strategy or escalation that joins them.";
        if (!role.settings.required() && victim.settings().required()) {
            throw new InvalidSetting(
                    ModuleDeclaration.keyOf(role.id()) + ".required",
                    "A failure of optional module '" + role.id() + "' can stop required module '" + victim.id + "'.",
                    fix);
        }
        if (isRequiredNever(victim.role) && !victim.role.equals(role)) {
            throw new InvalidSetting(
                    ModuleDeclaration.keyOf(victim.role.id()) + ".restart",
                    "A failure of module '" + role.id() + "' can stop module '" + victim.id
                            + "', which is required and never restarts.",
                    fix);
        }
    }

    private static boolean isRequiredNever(Role role) {
        return role.settings.required() && role.settings.restart() == RestartPolicy.NEVER;
    }
}
