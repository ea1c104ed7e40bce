package dev.engineruntime.internal.health;

import dev.engineruntime.CheckedModule;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.ModuleState;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.Run;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.run.Kernel;
import dev.engineruntime.internal.run.RunWatcher;
import dev.engineruntime.internal.run.Runs;
import dev.engineruntime.internal.text.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns the results of checks and heartbeats into a run's health, and into its end. */
public final class HealthWatch implements RunWatcher {

    private final Kernel kernel;
    private final Supplier<Runs> runs;
    private final BiConsumer<Run, Boolean> onSteadiness;
    private final CheckLanes lanes;
    private final Heartbeats heartbeats;
    // Kept from run to run, so that a check that never returned also blocks its successors.
    private final Map<Slot, List<Monitor>> monitors = new HashMap<>();

    /**
     * Makes the watch of one runtime.
     *
     * @param onSteadiness is told when a run's health breaks, and when it is whole again
     */
    public HealthWatch(Kernel kernel, Supplier<Runs> runs, BiConsumer<Run, Boolean> onSteadiness) {
        this.kernel = kernel;
        this.runs = runs;
        this.onSteadiness = onSteadiness;
        this.lanes = new CheckLanes(kernel);
        this.heartbeats = new Heartbeats(kernel, (run, cause) -> runs.get().end(run, cause));
    }

    @Override
    public boolean beginChecks(Run run) {
        Slot slot = run.slot;
        List<HealthCheck> checks = new ArrayList<>(slot.role.definition.checks());
        if (slot.instance instanceof CheckedModule checked) {
            checks.add(new HealthCheck.Blocking(false, checked::check));
        }
        if (checks.isEmpty()) {
            return false;
        }
        List<Monitor> own = monitors.computeIfAbsent(slot, unused -> new ArrayList<>(1));
        for (int i = 0; i < checks.size(); i++) {
            if (i == own.size()) {
                own.add(new Monitor(kernel, lanes, this::checked));
            }
            own.get(i).watch(run, checks.get(i));
        }
        return true;
    }

    @Override
    public void started(Run run) {
        monitorsOf(run).forEach(Monitor::settleIntoInterval);
        heartbeats.watch(run);
    }

    @Override
    public void stopWatching(Run run) {
        monitorsOf(run).forEach(Monitor::stop);
        run.heartbeat = run.heartbeat.cancel();
    }

    public void forget(Slot slot) {
        monitors.remove(slot);
    }

    private void checked(Run run, Monitor.Result result) {
        ModuleHealth before = run.health;
        List<Monitor> active =
                monitorsOf(run).stream().filter(Monitor::isWatching).toList();
        ModuleHealth worst = active.stream()
                .map(Monitor::latest)
                .filter(Objects::nonNull)
                .max(Comparator.comparing(ModuleHealth::status))
                .orElse(result.health());
        run.health = worst;
        run.dormant = active.stream().anyMatch(monitor -> HealthCheck.DORMANT.equals(monitor.latest()));
        run.checkFailures = active.stream().mapToInt(Monitor::failures).max().orElse(0);
        if (worst.status() != ModuleHealth.Status.BROKEN) {
            run.available = worst.status() != ModuleHealth.Status.UNAVAILABLE;
        }
        kernel.board().changed(run.slot);
        if (before == null ? worst.status() != ModuleHealth.Status.UP : before.status() != worst.status()) {
            announce(run, worst);
        }
        if (run.stage == Run.Stage.CHECKING) {
            firstChecks(run, active, result);
        } else if (run.checkFailures >= run.slot.settings().checkMaxFailures() && !run.dormant) {
            fail(run, result);
        } else if (isWhole(before) != isWhole(worst)) {
            onSteadiness.accept(run, isWhole(worst));
        }
    }

    private void firstChecks(Run run, List<Monitor> active, Monitor.Result result) {
        Cause cause = result.cause();
        if (!isWhole(run.health)) {
            // The stretch of health may reach back to a run that completed.
            onSteadiness.accept(run, false);
        }
        if (cause != null && cause.incurable()) {
            runs.get().end(run, cause.asUnhealthy());
        } else if (run.checkFailures == 0 && active.stream().allMatch(monitor -> monitor.latest() != null)) {
            runs.get().confirm(run);
            onSteadiness.accept(run, isWhole(run.health));
        } else if (run.checkFailures > 0 && !run.slot.settings().required()) {
            // An optional module must not hold up the runtime's start for the whole of its start-timeout.
            runs.get().releaseStarter(run);
        }
    }

    private void fail(Run run, Monitor.Result result) {
        String id = run.slot.id;
        String reason = result.health().reason();
        kernel.journal()
                .note(
                        EventType.HEALTH_FAILED,
                        id,
                        "Module '" + id + "' failed " + run.checkFailures + " checks in a row")
                .detail(reason);
        Cause cause = result.cause();
        runs.get()
                .end(
                        run,
                        cause != null
                                ? cause.asUnhealthy()
                                : new Cause(EngineFailure.Kind.UNHEALTHY, null, reason, null, false));
    }

    private void announce(Run run, ModuleHealth health) {
        String id = run.slot.id;
        kernel.journal()
                .note(
                        EventType.HEALTH_CHANGED,
                        id,
                        "Module '" + id + "' is " + (run.dormant ? "off" : Text.kebab(health.status())))
                .detail(health.reason())
                .field("health", run.dormant ? ModuleState.STOPPED : health.status());
    }

    private List<Monitor> monitorsOf(Run run) {
        return monitors.getOrDefault(run.slot, List.of());
    }

    private static boolean isWhole(@Nullable ModuleHealth health) {
        return health == null || health.status().compareTo(ModuleHealth.Status.UNAVAILABLE) < 0;
    }
}
