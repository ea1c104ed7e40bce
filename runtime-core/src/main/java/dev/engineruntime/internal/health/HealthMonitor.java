package dev.engineruntime.internal.health;

import dev.engineruntime.CheckedModule;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.ModuleState;
import dev.engineruntime.internal.activation.ActivationChecks;
import dev.engineruntime.internal.activation.Activations;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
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

/** Turns the results of checks and heartbeats into an activation's health, and into its end. */
public final class HealthMonitor implements ActivationChecks {

    private final Kernel kernel;
    private final Supplier<Activations> activations;
    private final BiConsumer<Activation, Boolean> onHealthChange;
    private final CheckRunner runner;
    private final Heartbeats heartbeats;
    // Kept from one activation to the next, so that a check that never returned also blocks its successors.
    private final Map<Slot, List<CheckSchedule>> schedules = new HashMap<>();

    /**
     * Makes the monitor of one runtime.
     *
     * @param onHealthChange is told when an activation stops being healthy, and when it is healthy again
     */
    public HealthMonitor(
            Kernel kernel, Supplier<Activations> activations, BiConsumer<Activation, Boolean> onHealthChange) {
        this.kernel = kernel;
        this.activations = activations;
        this.onHealthChange = onHealthChange;
        this.runner = new CheckRunner(kernel);
        this.heartbeats =
                new Heartbeats(kernel, (activation, cause) -> activations.get().end(activation, cause));
    }

    @Override
    public boolean beginChecks(Activation activation) {
        Slot slot = activation.slot();
        List<HealthCheck> checks = new ArrayList<>(slot.role().definition().checks());
        if (slot.instance().module() instanceof CheckedModule checked) {
            checks.add(new HealthCheck.Blocking(false, checked::check));
        }
        if (checks.isEmpty()) {
            return false;
        }
        List<CheckSchedule> own = schedules.computeIfAbsent(slot, unused -> new ArrayList<>(1));
        for (int i = 0; i < checks.size(); i++) {
            if (i == own.size()) {
                own.add(new CheckSchedule(kernel, runner, this::checked));
            }
            own.get(i).watch(activation, checks.get(i));
        }
        return true;
    }

    @Override
    public void started(Activation activation) {
        schedulesOf(activation).forEach(CheckSchedule::settleIntoInterval);
        heartbeats.watch(activation);
    }

    @Override
    public void endChecks(Activation activation) {
        schedulesOf(activation).forEach(CheckSchedule::stop);
    }

    public void forget(Slot slot) {
        schedules.remove(slot);
    }

    private void checked(Activation activation, CheckSchedule.Result result) {
        ModuleHealth before = activation.health();
        List<CheckSchedule> active = schedulesOf(activation).stream()
                .filter(CheckSchedule::isWatching)
                .toList();
        ModuleHealth worst = active.stream()
                .map(CheckSchedule::latest)
                .filter(Objects::nonNull)
                .max(Comparator.comparing(ModuleHealth::status))
                .orElse(result.health());
        activation.checked(
                worst,
                active.stream().mapToInt(CheckSchedule::failures).max().orElse(0),
                active.stream().anyMatch(schedule -> HealthCheck.DORMANT.equals(schedule.latest())));
        if (before == null ? worst.status() != ModuleHealth.Status.UP : before.status() != worst.status()) {
            announce(activation, worst);
        }
        if (activation.stage() == Activation.Stage.CHECKING) {
            firstChecks(activation, active, result);
        } else if (activation.checkFailures() >= activation.slot().settings().checkMaxFailures()
                && !activation.isOff()) {
            fail(activation, result);
        } else if (isHealthy(before) != isHealthy(worst)) {
            onHealthChange.accept(activation, isHealthy(worst));
        }
    }

    private void firstChecks(Activation activation, List<CheckSchedule> active, CheckSchedule.Result result) {
        FailureCause cause = result.cause();
        if (!isHealthy(activation.health())) {
            // A healthy stretch outlives a completed activation, so a bad first check must end it.
            onHealthChange.accept(activation, false);
        }
        if (cause != null && cause.incurable()) {
            activations.get().end(activation, cause.asUnhealthy());
        } else if (activation.checkFailures() == 0 && active.stream().allMatch(schedule -> schedule.latest() != null)) {
            activations.get().confirm(activation);
            onHealthChange.accept(activation, isHealthy(activation.health()));
        } else if (activation.checkFailures() > 0
                && !activation.slot().settings().required()) {
            // An optional module must not hold up the runtime's start for the whole of its start-timeout.
            activations.get().releaseStarter(activation);
        }
    }

    private void fail(Activation activation, CheckSchedule.Result result) {
        String id = activation.slot().id();
        String reason = result.health().reason();
        kernel.journal()
                .note(
                        EventType.HEALTH_FAILED,
                        id,
                        "Module '" + id + "' failed " + activation.checkFailures() + " checks in a row")
                .detail(reason);
        FailureCause cause = result.cause();
        activations
                .get()
                .end(
                        activation,
                        cause != null
                                ? cause.asUnhealthy()
                                : new FailureCause(EngineFailure.Kind.UNHEALTHY, null, reason, null, false));
    }

    private void announce(Activation activation, ModuleHealth health) {
        String id = activation.slot().id();
        kernel.journal()
                .note(
                        EventType.HEALTH_CHANGED,
                        id,
                        "Module '" + id + "' is " + (activation.isOff() ? "off" : Text.kebab(health.status())))
                .detail(health.reason())
                // For adopted work, the watch has already logged the same change, with a stack.
                .quietIf(activation.slot().settings().standsAlone())
                .warnIf(activation.slot().settings().required() && health.status() == ModuleHealth.Status.UNAVAILABLE)
                .field("health", activation.isOff() ? ModuleState.STOPPED : health.status());
    }

    private List<CheckSchedule> schedulesOf(Activation activation) {
        return schedules.getOrDefault(activation.slot(), List.of());
    }

    private static boolean isHealthy(@Nullable ModuleHealth health) {
        return health == null || health.status().compareTo(ModuleHealth.Status.UNAVAILABLE) < 0;
    }
}
