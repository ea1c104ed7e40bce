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
import dev.engineruntime.internal.run.RunChecks;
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
public final class HealthWatch implements RunChecks {

    private final Kernel kernel;
    private final Supplier<Runs> runs;
    private final BiConsumer<Run, Boolean> onHealthChange;
    private final CheckLanes lanes;
    private final Heartbeats heartbeats;
    // Kept from run to run, so that a check that never returned also blocks its successors.
    private final Map<Slot, List<Monitor>> monitors = new HashMap<>();

    /**
     * Makes the watch of one runtime.
     *
     * @param onHealthChange is told when a run stops being healthy, and when it is healthy again
     */
    public HealthWatch(Kernel kernel, Supplier<Runs> runs, BiConsumer<Run, Boolean> onHealthChange) {
        this.kernel = kernel;
        this.runs = runs;
        this.onHealthChange = onHealthChange;
        this.lanes = new CheckLanes(kernel);
        this.heartbeats = new Heartbeats(kernel, (run, cause) -> runs.get().end(run, cause));
    }

    @Override
    public boolean beginChecks(Run run) {
        Slot slot = run.slot();
        List<HealthCheck> checks = new ArrayList<>(slot.role().definition().checks());
        if (slot.instance().module() instanceof CheckedModule checked) {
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
    public void endChecks(Run run) {
        monitorsOf(run).forEach(Monitor::stop);
    }

    public void forget(Slot slot) {
        monitors.remove(slot);
    }

    private void checked(Run run, Monitor.Result result) {
        ModuleHealth before = run.health();
        List<Monitor> active =
                monitorsOf(run).stream().filter(Monitor::isWatching).toList();
        ModuleHealth worst = active.stream()
                .map(Monitor::latest)
                .filter(Objects::nonNull)
                .max(Comparator.comparing(ModuleHealth::status))
                .orElse(result.health());
        run.checked(
                worst,
                active.stream().mapToInt(Monitor::failures).max().orElse(0),
                active.stream().anyMatch(monitor -> HealthCheck.DORMANT.equals(monitor.latest())));
        if (before == null ? worst.status() != ModuleHealth.Status.UP : before.status() != worst.status()) {
            announce(run, worst);
        }
        if (run.stage() == Run.Stage.CHECKING) {
            firstChecks(run, active, result);
        } else if (run.checkFailures() >= run.slot().settings().checkMaxFailures() && !run.isOff()) {
            fail(run, result);
        } else if (isHealthy(before) != isHealthy(worst)) {
            onHealthChange.accept(run, isHealthy(worst));
        }
    }

    private void firstChecks(Run run, List<Monitor> active, Monitor.Result result) {
        Cause cause = result.cause();
        if (!isHealthy(run.health())) {
            // The stretch of health may reach back to a run that completed.
            onHealthChange.accept(run, false);
        }
        if (cause != null && cause.incurable()) {
            runs.get().end(run, cause.asUnhealthy());
        } else if (run.checkFailures() == 0 && active.stream().allMatch(monitor -> monitor.latest() != null)) {
            runs.get().confirm(run);
            onHealthChange.accept(run, isHealthy(run.health()));
        } else if (run.checkFailures() > 0 && !run.slot().settings().required()) {
            // An optional module must not hold up the runtime's start for the whole of its start-timeout.
            runs.get().releaseStarter(run);
        }
    }

    private void fail(Run run, Monitor.Result result) {
        String id = run.slot().id();
        String reason = result.health().reason();
        kernel.journal()
                .note(
                        EventType.HEALTH_FAILED,
                        id,
                        "Module '" + id + "' failed " + run.checkFailures() + " checks in a row")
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
        String id = run.slot().id();
        kernel.journal()
                .note(
                        EventType.HEALTH_CHANGED,
                        id,
                        "Module '" + id + "' is " + (run.isOff() ? "off" : Text.kebab(health.status())))
                .detail(health.reason())
                // Its change of state as work is logged, with the stack.
                .quietIf(run.slot().settings().standsAlone())
                .warnIf(run.slot().settings().required() && health.status() == ModuleHealth.Status.UNAVAILABLE)
                .field("health", run.isOff() ? ModuleState.STOPPED : health.status());
    }

    private List<Monitor> monitorsOf(Run run) {
        return monitors.getOrDefault(run.slot(), List.of());
    }

    private static boolean isHealthy(@Nullable ModuleHealth health) {
        return health == null || health.status().compareTo(ModuleHealth.Status.UNAVAILABLE) < 0;
    }
}
