package dev.engineruntime.simulation;

import static dev.engineruntime.simulation.Invariants.require;

import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.config.Budget;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.report.ModuleSnapshot;
import dev.engineruntime.internal.report.RoleDescription;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Keeps its own account of restarts, to check each plan against the curve, the limit in a row and the budgets. */
final class RestartLimits {

    private final Simulated engine;
    private final World world;
    private final Map<String, Integer> streaks = new HashMap<>();
    private final List<Charge> charges = new ArrayList<>();
    private final Set<String> chargedWithinStep = new HashSet<>();

    RestartLimits(Simulated engine, World world) {
        this.engine = engine;
        this.world = world;
    }

    void stepBegins() {
        chargedWithinStep.clear();
    }

    void endStreak(String role) {
        streaks.remove(role);
    }

    /** Forgets the role's streak and what it took from any budget. */
    void pardon(String role) {
        endStreak(role);
        charges.removeIf(charge -> charge.role.id().equals(role));
    }

    void refillGroupBudgets() {
        charges.replaceAll(charge -> new Charge(charge.role, null, charge.at));
    }

    void pardonAll() {
        streaks.clear();
        charges.clear();
    }

    void charged(ModuleSnapshot module, Duration delay) {
        RoleDescription role = module.role();
        if (!chargedWithinStep.add(role.id())) {
            return;
        }
        ModuleSettings settings = role.settings();
        int streak = streaks.merge(role.id(), 1, Integer::sum);
        int doublings = streak - (settings.backoff().firstImmediate() ? 2 : 1);
        double least = doublings < 0 ? 0 : 0.8 * Math.min(8, Math.pow(2, doublings));
        require(delay.toNanos() >= least * 1e9 - 1, "the delay of " + module.id() + " follows its curve");
        require(
                settings.maxRestarts() < 0 || streak <= settings.maxRestarts(),
                module.id() + " restarts within its limit");
        require(settings.restart() != RestartPolicy.NEVER, module.id() + " never restarts");

        Group payer = nearestWithBudget(module);
        charges.add(new Charge(role, payer, world.nanoTime()));
        require(
                isWithin(settings.budget(), charge -> charge.role.id().equals(role.id())),
                module.id() + " restarts within its budget");
        require(
                payer == null
                        || isWithin(
                                payer.budgetWindow().budget(),
                                charge -> payer.equals(charge.payer)
                                        && (charge.role.settings().required() || !settings.required())),
                module.id() + " restarts within the budget of " + payer);
    }

    private Group nearestWithBudget(ModuleSnapshot module) {
        Group group = engine.slot(module.id()).role().group();
        while (group != null && group.budgetWindow().budget() == null) {
            group = group.parent();
        }
        return group;
    }

    private boolean isWithin(Budget budget, Predicate<Charge> counts) {
        return budget == null
                || charges.stream()
                                .filter(charge -> world.nanoTime() - charge.at
                                        < budget.window().toNanos())
                                .filter(counts)
                                .count()
                        <= budget.maxRestarts();
    }

    private record Charge(RoleDescription role, Group payer, long at) {}
}
