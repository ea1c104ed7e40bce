package dev.engineruntime.internal.supervision;

import dev.engineruntime.Escalation;
import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.config.Budget;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.model.BudgetWindow;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Topology;
import dev.engineruntime.internal.text.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Finds supervision settings that are allowed, but cannot do what they seem to. */
public final class SettingWarnings {

    private SettingWarnings() {}

    public static List<String> about(Topology topology) {
        List<String> warnings = new ArrayList<>();
        for (Role role : topology.roles()) {
            Budget budget = role.settings().budget();
            if (budget != null && mostFailures(role, budget) <= budget.maxRestarts()) {
                warnings.add(uncrossable("module '" + role.id() + "'", role.budgetWindow()));
            }
            if (!role.settings().required() && role.escalation() == Escalation.SHUTDOWN) {
                warnings.add("Module '" + role.id() + "' is optional, yet its escalation shuts the application down."
                        + " Set " + ModuleDeclaration.keyOf(role.id()) + ".escalation if it should not.");
            }
            if (role.group().isRoot()) {
                strayTag(role, topology.groups()).ifPresent(warnings::add);
            }
        }
        for (Group group : topology.groups()) {
            Budget budget = group.budgetWindow().budget();
            if (group.members().isEmpty() && group.parent() != null) {
                warnings.add("No module is in " + group + ". A module joins it with the tag '" + group.name() + "'.");
            } else if (budget != null
                    && !group.members().isEmpty()
                    && group.members().stream()
                                    .mapToLong(member -> mostFailures(member.role(), budget))
                                    .sum()
                            <= budget.maxRestarts()) {
                warnings.add(uncrossable(group.toString(), group.budgetWindow()));
            }
        }
        return warnings;
    }

    private static long mostFailures(Role role, Budget budget) {
        return role.settings().backoff().mostFailuresWithin(budget.window(), budget.maxRestarts() + 1L);
    }

    private static String uncrossable(String owner, BudgetWindow window) {
        return "The budget of " + owner + ", " + window + ", can never be crossed, because the backoff spaces restarts"
                + " too widely. Lower budget.max-restarts or lengthen budget.window.";
    }

    /** For a module in no group, a tag that seems meant to name one. */
    private static Optional<String> strayTag(Role role, List<Group> groups) {
        List<String> tags = role.settings().tags();
        for (String tag : tags) {
            for (Group group : groups) {
                if (group.parent() != null && Spelling.isSlip(tag, group.name())) {
                    return Optional.of("Module '" + role.id() + "' has the tag '" + tag
                            + "', which names no group. To join " + group + ", spell it so.");
                }
            }
        }
        RestartStrategy own = role.settings().strategy();
        if (tags.isEmpty() || (own != RestartStrategy.ONE_FOR_ALL && own != RestartStrategy.REST_FOR_ONE)) {
            return Optional.empty();
        }
        return Optional.of("No tag of module '" + role.id()
                + "' names a group, so its strategy works on the root group,"
                + " which has every module. To narrow it, declare one such as engine.groups." + tags.get(0) + ".");
    }
}
