package dev.engineruntime.spring.internal.signals;

import dev.engineruntime.internal.report.Event;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.report.Json;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.springframework.boot.actuate.audit.AuditEvent;
import org.springframework.boot.actuate.audit.AuditEventRepository;

/** Copies failures, restarts and commands to the application's audit repository. */
record AuditTrail(AuditEventRepository repository) implements Consumer<Event> {

    private static final Set<EventType> AUDITED = EnumSet.of(
            EventType.COMMAND,
            EventType.COMMAND_REFUSED,
            EventType.MODULE_FAILED,
            EventType.STOP_FAILED,
            EventType.MODULE_STUCK,
            EventType.RESTART_PLAN,
            EventType.AUTO_RESTART_SUCCESS,
            EventType.AUTO_RESTART_GAVE_UP,
            EventType.QUARANTINED,
            EventType.ESCALATED,
            EventType.RUNTIME_FAILED,
            EventType.RUNTIME_RECOVERED,
            EventType.RUNTIME_RESTARTING);

    @Override
    public void accept(Event event) {
        if (!AUDITED.contains(event.kind())) {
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
                "ENGINE_" + event.kind().name(),
                new LinkedHashMap<>(data)));
    }
}
