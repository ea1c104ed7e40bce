package dev.engineruntime.internal.report;

import dev.engineruntime.internal.config.Backoff;
import dev.engineruntime.internal.config.Budget;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.config.FailurePolicy;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.model.StartupProfile;
import dev.engineruntime.internal.text.Json;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** Why the probes answer as they do, and the settings and timings behind that. */
public record DiagnosticsReport(EngineSettings settings, Probes probes, List<ModuleSnapshot> modules) {

    public static Json failurePolicy(FailurePolicy policy) {
        return Json.object()
                .put("startupFailureBehavior", policy.startupFailureBehavior())
                .put("stopFailureBehavior", policy.stopFailureBehavior())
                .put("allowManualRestart", policy.allowManualRestart())
                .put("maxRestartAttempts", policy.maxRestartAttempts())
                .put("startupReadinessDelay", policy.startupReadinessDelay())
                .put("shutdownLivenessGracePeriod", policy.shutdownLivenessGracePeriod())
                .put("manualRestartBackoff", policy.manualRestartBackoff());
    }

    public Json diagnostics(List<String> warnings, DrainReport drain) {
        ShutdownTimes times = new ShutdownTimes(settings, modules, drain.kinds());
        StartupProfile startup = probes.runtime().lastStartup();
        return Json.object()
                .put("liveness", probe(probes.live(), probes.livenessReason()))
                .put("readiness", probe(probes.ready(), probes.readinessReason()))
                .put(
                        "modules",
                        modules.stream().map(module -> module(module, startup)).toList())
                .put(
                        "criticalPath",
                        Json.object().put("duration", startup.duration()).put("modules", startup.criticalPath()))
                .put("worstCaseShutdown", times.worstCase())
                .put("shutdownBudget", budget(times, drain))
                .put(
                        "draining",
                        drain.waits().stream().map(DrainReport.Wait::json).toList())
                .put("warnings", warnings);
    }

    private static List<Json> budget(ShutdownTimes times, DrainReport drain) {
        return Stream.of(times.steps(), drain.hostSteps().get())
                .flatMap(steps -> steps.entrySet().stream())
                .map(step -> Json.object().put("step", step.getKey()).put("duration", step.getValue()))
                .toList();
    }

    private Json probe(boolean up, String reason) {
        return Json.object().put("status", up ? "UP" : "DOWN").putAll(probes.details(reason));
    }

    private static Json module(ModuleSnapshot module, StartupProfile startup) {
        RoleDescription role = module.role();
        StartupProfile.Step step = startup.steps().get(module.id());
        return Json.object()
                .put("id", module.id())
                .put("kind", role.kind())
                .put("role", role.replicas() == 0 ? null : role.id())
                .put("group", role.group())
                .put("dependencies", role.settings().dependsOn())
                .put("settings", settingsOf(role))
                .put(
                        "timings",
                        Json.object()
                                .put("initialize", module.timings().initialize())
                                .put("start", module.timings().start())
                                .put("stop", module.timings().stop())
                                .put("startupBegan", step == null ? null : Duration.ofNanos(step.began()))
                                .put("startupEnded", step == null ? null : Duration.ofNanos(step.ended())));
    }

    private static Json settingsOf(RoleDescription role) {
        ModuleSettings own = role.settings();
        Backoff backoff = own.backoff();
        Budget budget = own.budget();
        return Json.object()
                .put("required", own.required())
                .put("affectsReadiness", own.affectsReadiness())
                .put("tags", own.tags())
                .put("startTimeout", own.startTimeout())
                .put("interruptAfter", own.interruptAfter())
                .put("stopTimeout", own.stopTimeout())
                .put("restart", own.restart())
                .put("maxRestarts", own.maxRestarts())
                .put("giveUpOn", own.giveUpOn().stream().map(Class::getName).toList())
                .put(
                        "backoff",
                        Json.object()
                                .put("initial", backoff.initial())
                                .put("multiplier", backoff.multiplier())
                                .put("max", backoff.max())
                                .put("firstImmediate", backoff.firstImmediate())
                                .put("jitter", backoff.jitter())
                                .put("resetAfter", backoff.resetAfter()))
                .put(
                        "budget",
                        budget == null
                                ? null
                                : Json.object()
                                        .put("maxRestarts", budget.maxRestarts())
                                        .put("window", budget.window()))
                .put("strategy", role.strategy())
                .put("escalation", role.escalation())
                .put(
                        "check",
                        Json.object()
                                .put("interval", own.checkInterval())
                                .put("timeout", own.checkTimeout())
                                .put("maxFailures", own.checkMaxFailures()))
                .put("heartbeatTimeout", own.heartbeatTimeout())
                .put("runTimeout", own.runTimeout());
    }
}
