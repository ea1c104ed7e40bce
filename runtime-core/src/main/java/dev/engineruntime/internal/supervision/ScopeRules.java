package dev.engineruntime.internal.supervision;

import dev.engineruntime.Escalation;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.model.Role;

/** Refuses supervision settings that contradict each other. Adding a module costs the same however many there are. */
public final class ScopeRules {

    private static final String FIX =
            "Put them in separate groups, or change the strategy or escalation that joins them.";

    private final ProtectedModules required = new ProtectedModules((optional, stopped) -> new InvalidSetting(
            ModuleDeclaration.keyOf(optional.id()) + ".required",
            "A failure of optional module '" + optional.id() + "' can stop required module '" + stopped.id() + "'.",
            FIX));

    private final ProtectedModules requiredAndNeverRestarted =
            new ProtectedModules((failing, stopped) -> new InvalidSetting(
                    ModuleDeclaration.keyOf(stopped.id()) + ".restart",
                    "A failure of module '" + failing.id() + "' can stop module '" + stopped.id()
                            + "', which is required and never restarts.",
                    FIX));

    /** Takes the roles in declared order. One that is refused must be {@linkplain #remove removed}. */
    public void add(Role role) {
        enforceOwn(role);
        ModuleSettings settings = role.settings();
        // A dependency that is only watched has nothing to stop.
        boolean outOfReach = role.standsAlone() && role.dependencies().isEmpty();
        if (settings.required() && role.definition().kind() != ModuleKind.WATCHED && !outOfReach) {
            required.addProtected(role);
            if (settings.restart() == RestartPolicy.NEVER) {
                requiredAndNeverRestarted.addProtected(role);
            }
        }
        for (FailureZone zone : FailureZone.allOf(role)) {
            // What depends on an optional module is optional too.
            boolean ownDependents = zone.strategy() == RestartStrategy.DEPENDENTS && zone.child() == null;
            if (settings.required()) {
                requiredAndNeverRestarted.addThreat(zone);
            } else if (!ownDependents) {
                required.addThreat(zone);
            }
        }
    }

    void remove(Role role) {
        required.remove(role);
        requiredAndNeverRestarted.remove(role);
    }

    private static void enforceOwn(Role role) {
        for (Role dependency : role.dependencies()) {
            if (role.settings().required() && !dependency.settings().required()) {
                throw new InvalidSetting(
                        ModuleDeclaration.keyOf(dependency.id()) + ".required",
                        "Required module '" + role.id() + "' depends on optional module '" + dependency.id() + "'.",
                        "Make both required or both optional, or remove the dependency. To use an optional module"
                                + " without depending on it, inject an ObjectProvider.");
            }
        }
        if (role.settings().escalation() == Escalation.PARENT && role.group().parent() == null) {
            throw new InvalidSetting(
                    ModuleDeclaration.keyOf(role.id()) + ".escalation",
                    "Module '" + role.id() + "' escalates to its group's parent, but is in no group.",
                    "Tag it with a group from engine.groups, or choose another escalation.");
        }
    }
}
