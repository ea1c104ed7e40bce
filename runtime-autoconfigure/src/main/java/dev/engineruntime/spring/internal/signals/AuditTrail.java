package dev.engineruntime.spring.internal.signals;

import dev.engineruntime.EngineEvent;
import dev.engineruntime.internal.text.Json;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.springframework.boot.actuate.audit.AuditEvent;
import org.springframework.boot.actuate.audit.AuditEventRepository;

/** Copies failures, restarts and commands to the application's audit repository. */
record AuditTrail(AuditEventRepository repository) implements Consumer<EngineEvent> {

    private static final Set<String> AUDITED = Set.of(
            "command",
            "command_refused",
            "module_failed",
            "stop_failed",
            "module_stuck",
            "restart_plan",
            "auto_restart_success",
            "auto_restart_gave_up",
            "quarantined",
            "escalated",
            "runtime_failed",
            "runtime_recovered",
            "runtime_restarting");

    @Override
    public void accept(EngineEvent event) {
        if (!AUDITED.contains(event.type())) {
            return;
        }
        Map<String, Object> data = Json.object()
                .put("moduleId", event.moduleId())
                .put("message", event.message())
                .putAll(event.details())
                .map();
        Object principal = data.remove("principal");
        String nobody = data.containsKey("command") ? "anonymous" : "engine";
        repository.add(new AuditEvent(
                event.at(),
                principal == null ? nobody : principal.toString(),
                "ENGINE_" + event.type().toUpperCase(Locale.ROOT),
                new LinkedHashMap<>(data)));
    }
}
