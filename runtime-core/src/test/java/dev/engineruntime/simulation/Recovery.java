package dev.engineruntime.simulation;

import static dev.engineruntime.simulation.Invariants.require;

import dev.engineruntime.ModuleState;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.model.RuntimeFacts;
import dev.engineruntime.internal.report.ModuleSnapshot;
import java.util.List;
import java.util.function.Predicate;

/** What must hold once nothing has gone wrong for long enough: no restart was lost, and no streak is left over. */
final class Recovery {

    private Recovery() {}

    static void check(Simulated engine, Predicate<String> keptDown) {
        RuntimeFacts facts = engine.kernel().facts();
        require(!facts.isBusy(), "a calm runtime ends its start or stop");
        if (!facts.isSupervising() || facts.isCaptured()) {
            return;
        }
        List<ModuleSnapshot> modules = engine.modules();
        for (ModuleSnapshot module : modules) {
            require(hasSettled(module, modules, keptDown), "what crashed comes back: " + module);
            boolean roleRuns = modules.stream()
                    .filter(other -> other.role().equals(module.role()))
                    .allMatch(other -> other.state() == ModuleState.RUNNING);
            require(!roleRuns || module.consecutiveFailures() == 0, "sustained health ends the streak of " + module);
        }
        boolean allRequiredReady =
                modules.stream().filter(ModuleSnapshot::required).allMatch(ModuleSnapshot::ready);
        require(!allRequiredReady || engine.probes().ready(), "a runtime whose modules are back is ready");
    }

    private static boolean hasSettled(ModuleSnapshot module, List<ModuleSnapshot> all, Predicate<String> keptDown) {
        return switch (module.state()) {
            case RUNNING, COMPLETED, FAILED, QUARANTINED -> true;
            case STARTING, STOPPING, STUCK, CRASH_LOOP_BACKOFF -> false;
            case CREATED, INITIALIZED, STOPPED ->
                keptDown.test(module.id())
                        || module.role().settings().restart() == RestartPolicy.NEVER
                        || waits(module, all);
        };
    }

    // A stop also takes down what depends on the module through one that has completed.
    private static boolean waits(ModuleSnapshot module, List<ModuleSnapshot> all) {
        return module.role().settings().dependsOn().stream()
                .anyMatch(role -> all.stream()
                        .filter(other -> other.role().id().equals(role))
                        .noneMatch(other -> other.state() == ModuleState.RUNNING
                                || (other.state() == ModuleState.COMPLETED && !waits(other, all))));
    }
}
