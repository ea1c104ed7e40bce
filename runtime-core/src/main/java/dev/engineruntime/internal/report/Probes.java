package dev.engineruntime.internal.report;

import dev.engineruntime.Admission;
import dev.engineruntime.ModuleState;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.EngineView;
import dev.engineruntime.internal.host.LiveWhenFailed;
import dev.engineruntime.internal.loop.Breakdown;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.text.Json;
import dev.engineruntime.internal.text.Text;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the two probes answer for a snapshot at a given time.
 *
 * @param breakdown what is wrong with the engine itself, or {@code null} if nothing is, or there are no modules to suffer
 * @param lastResort why the host has asked for a new process, if it has
 */
public record Probes(
        RuntimeSnapshot runtime,
        @Nullable Breakdown breakdown,
        LiveWhenFailed liveWhenFailed,
        long now,
        @Nullable String lastResort) {

    /** The caller says whether a close has begun, because a broken engine publishes no more snapshots that could. */
    public static Probes of(
            RuntimeSnapshot latest,
            @Nullable Breakdown breakdown,
            boolean closing,
            LiveWhenFailed liveWhenFailed,
            long now) {
        RuntimeSnapshot shown = breakdown != null && breakdown.permanent() ? latest.asBroken(closing) : latest;
        return new Probes(shown, latest.modules().isEmpty() ? null : breakdown, liveWhenFailed, now, null);
    }

    public Probes withLastResort(@Nullable String reason) {
        return reason == null ? this : new Probes(runtime, breakdown, liveWhenFailed, now, reason);
    }

    public boolean isBroken() {
        return breakdown != null && breakdown.permanent();
    }

    public boolean live() {
        if (lastResort != null || (breakdown != null && liveWhenFailed != LiveWhenFailed.ALWAYS)) {
            return false;
        }
        return switch (runtime.state()) {
            case STOPPING -> runtime.graceEnds() == null || isAhead(runtime.graceEnds());
            case FAILED ->
                liveWhenFailed == LiveWhenFailed.ALWAYS || (liveWhenFailed != LiveWhenFailed.NEVER && isRestartable());
            default -> true;
        };
    }

    public boolean ready() {
        return runtime.state() == RuntimeState.STARTED && !isWarmingUp() && runtime.unreadyRoles() == 0;
    }

    public boolean isWarmingUp() {
        return runtime.state() == RuntimeState.STARTED && isAhead(runtime.warmUpEnds());
    }

    /** Whether work may be sent to a module or role, given what that says of itself. */
    public Admission admission(Admission ofModule) {
        return switch (runtime.state()) {
            case CREATED, INITIALIZING, INITIALIZED, STARTING -> Admission.ENGINE_STARTING;
            case STOPPING -> Admission.ENGINE_DRAINING;
            case STOPPED -> Admission.ENGINE_STOPPED;
            case STARTED -> ofModule.admitted() && isWarmingUp() ? Admission.ENGINE_STARTING : ofModule;
            // After a failed start, a module that never had its turn is not about to start.
            case FAILED ->
                isBroken() || (ofModule == Admission.ENGINE_STARTING && runtime.captured())
                        ? Admission.ENGINE_UNHEALTHY
                        : ofModule;
        };
    }

    public @Nullable Window window() {
        if (runtime.state() == RuntimeState.STOPPING) {
            return new Window(EngineView.SHUTDOWN_DRAIN, runtime.graceEnds());
        }
        if (isWarmingUp()) {
            return new Window(EngineView.STARTUP_WARMUP, runtime.warmUpEnds());
        }
        Deadline restart = null;
        if (runtime.state() == RuntimeState.STARTED && runtime.unreadyRoles() > 0) {
            restart = runtime.requiredRestart();
        } else if (runtime.state() == RuntimeState.FAILED && isRestartable()) {
            restart = runtime.restartRules().backoff(now);
        }
        return restart == null ? null : new Window(EngineView.RESTART_BACKOFF, restart);
    }

    /** The details of one probe, in the engine's own words. Only the reason can hold a module's id. */
    public Map<String, Object> details(String reason) {
        Window window = window();
        return Json.object()
                .put("runtimeStatus", runtime.state())
                .put("activeWindow", window == null ? null : window.name())
                .put("activeWindowEndsAt", window == null ? null : window.endsAt())
                .put("restartCount", runtime.restartCount())
                .put("reason", reason)
                .map();
    }

    public String livenessReason() {
        if (lastResort != null) {
            return lastResort;
        }
        if (breakdown != null) {
            return breakdown.reason();
        }
        return switch (runtime.state()) {
            case STOPPING -> live() ? "The runtime is stopping" : "The runtime did not stop within its grace period";
            case FAILED -> failureReason() + (isRestartable() ? ", and a restart is possible" : "");
            default -> stateReason();
        };
    }

    public String readinessReason() {
        if (breakdown != null && breakdown.permanent()) {
            return breakdown.reason();
        }
        if (runtime.state() != RuntimeState.STARTED) {
            return runtime.state() == RuntimeState.FAILED ? failureReason() : stateReason();
        }
        if (isWarmingUp()) {
            return "The runtime is warming up";
        }
        String unready = runtime.firstUnready();
        ModuleSnapshot module = unready == null ? null : runtime.modules().find(unready);
        if (module == null) {
            return "Every required module is ready";
        }
        int others = runtime.unreadyRoles() - 1;
        return "Required module " + module.role().id() + " is "
                + (module.state() == ModuleState.RUNNING ? "unavailable" : module.state())
                + (others == 0 ? "" : ", and " + others + " more " + (others == 1 ? "is" : "are") + " not ready");
    }

    private String stateReason() {
        return switch (runtime.state()) {
            case CREATED -> "The runtime has not started";
            case INITIALIZING, INITIALIZED, STARTING -> "The runtime is starting";
            case STARTED -> "The runtime is running";
            case STOPPING -> "The runtime is stopping";
            case STOPPED -> "The runtime is stopped";
            case FAILED -> "The runtime has failed";
        };
    }

    private String failureReason() {
        FailureRecord failure = runtime.lastFailure();
        return failure == null
                ? stateReason()
                : "Module " + failure.moduleId() + " failed in phase " + Text.kebab(failure.phase());
    }

    private boolean isRestartable() {
        return runtime.captured() && runtime.restartRules().standing() == null;
    }

    private boolean isAhead(@Nullable Deadline deadline) {
        return deadline != null && deadline.isAhead(now);
    }

    /** A window, with its end if it has one. */
    public record Window(String name, @Nullable Deadline ends) {

        public @Nullable Instant endsAt() {
            return ends == null ? null : ends.at();
        }
    }
}
