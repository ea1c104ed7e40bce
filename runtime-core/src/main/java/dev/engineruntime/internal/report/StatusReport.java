package dev.engineruntime.internal.report;

import dev.engineruntime.ModuleHealth;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.text.Json;
import dev.engineruntime.internal.text.Text;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The status and the story, for one reader at one moment.
 *
 * @param withheld what stands in for messages, where the reader may not see them
 */
public record StatusReport(Probes probes, @Nullable String withheld) {

    public Json status(List<ModuleSnapshot> modules) {
        RuntimeSnapshot runtime = probes.runtime();
        Probes.Window window = probes.window();
        return Json.object()
                .put("status", runtime.state())
                .put("initializedAt", runtime.initializedAt())
                .put("startedAt", runtime.startedAt())
                .put("stoppingAt", runtime.stoppingAt())
                .put("stoppedAt", runtime.stoppedAt())
                .put("restartCount", runtime.restartCount())
                .put("activeWindow", window == null ? null : window.name())
                .put("activeWindowEndsAt", window == null ? null : window.endsAt())
                .put("lastFailure", failure(runtime.lastFailure()))
                .put("modules", modules.stream().map(this::module).toList());
    }

    public Json story(Instant generatedAt, List<ModuleSnapshot> modules, List<Event> events) {
        return Json.object()
                .put("generatedAt", generatedAt)
                .put("status", status(modules))
                .put("timeline", events.stream().map(this::event).toList())
                .put("droppedEvents", events.isEmpty() ? 0 : events.get(0).sequence() - 1);
    }

    public Json module(ModuleSnapshot module) {
        ModuleHealth health = module.health();
        return Json.object()
                .put("id", module.id())
                .put("version", module.version())
                .put("state", module.state())
                .put("off", module.off() ? true : null)
                .put("required", module.required())
                .put("restartCount", module.restartCount())
                .put("consecutiveFailures", module.consecutiveFailures())
                .put("nextRestartAt", module.nextRestartAt())
                .put(
                        "health",
                        health == null
                                ? null
                                : Json.object().put("status", health.status()).put("message", shown(health.reason())))
                .put("firstFailure", failure(module.firstFailure()))
                .put("lastFailure", failure(module.lastFailure()));
    }

    private @Nullable Json failure(@Nullable FailureRecord failure) {
        if (failure == null) {
            return null;
        }
        RestartRules rules = probes.runtime().restartRules();
        Deadline backoff = rules.backoff(probes.now());
        return Json.object()
                .put("phase", failure.phase())
                .put("kind", failure.kind())
                .put("moduleId", failure.moduleId())
                .put("moduleVersion", failure.moduleVersion())
                .put("exceptionType", failure.exceptionType())
                .put("message", shown(failure.message()))
                .put("occurredAt", failure.occurredAt())
                .put("canRestart", rules.allow(probes.now()))
                .put("restartAvailableAt", backoff == null ? null : backoff.at());
    }

    private Json event(Event event) {
        boolean whole = withheld == null || event.detail() == null;
        return Json.object()
                .put("sequence", event.sequence())
                .put("at", event.at())
                .put("type", event.type())
                .put("moduleId", event.moduleId())
                .put("message", whole ? event.message() : Text.cut(event.summary() + ". " + withheld))
                .putAll(event.fields())
                .putAll(withheld == null ? event.privateFields() : Map.of());
    }

    private @Nullable String shown(@Nullable String message) {
        return message == null || withheld == null ? message : withheld;
    }
}
