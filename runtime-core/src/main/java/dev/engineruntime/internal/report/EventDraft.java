package dev.engineruntime.internal.report;

import dev.engineruntime.internal.model.FailureRecord;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** An event while a decision is still describing it. */
public final class EventDraft {

    private final EventType type;
    private final @Nullable String moduleId;
    private final String summary;
    private @Nullable String detail;
    private Map<String, Object> fields = Map.of();
    private Map<String, Object> privateFields = Map.of();
    private @Nullable Throwable thrown;
    private Level level;

    EventDraft(EventType type, @Nullable String moduleId, String summary) {
        this.type = type;
        this.moduleId = moduleId;
        this.summary = summary;
        this.level = type.level();
    }

    /** Text that is not the engine's own, and so is shown only to those who may see messages. Already masked. */
    public EventDraft detail(@Nullable String text) {
        detail = text;
        return this;
    }

    public EventDraft field(String name, Object value) {
        fields = with(fields, name, value);
        return this;
    }

    /** A field that is shown only to those who may see messages. */
    public EventDraft privateField(String name, @Nullable String value) {
        if (value != null) {
            privateFields = with(privateFields, name, value);
        }
        return this;
    }

    public EventDraft failure(FailureRecord failure, @Nullable Throwable exception) {
        thrown = exception;
        return detail(failure.message()).field("phase", failure.phase()).field("kind", failure.kind());
    }

    /** Adds a stack trace to the event's line in the log. */
    public EventDraft stack(@Nullable Throwable exception) {
        thrown = exception;
        return this;
    }

    /** Keeps a routine event out of the log, such as each start and stop of a crash loop. */
    public EventDraft quietIf(boolean routine) {
        if (routine) {
            level = Level.DEBUG;
        }
        return this;
    }

    public EventDraft warnIf(boolean alarming) {
        if (alarming) {
            level = Level.WARN;
        }
        return this;
    }

    Level level() {
        return level;
    }

    @Nullable
    Throwable thrown() {
        return thrown;
    }

    Event toEvent(long sequence, Instant at) {
        return new Event(sequence, at, type, moduleId, summary, detail, fields, privateFields);
    }

    private static Map<String, Object> with(Map<String, Object> map, String name, Object value) {
        Map<String, Object> grown = map.isEmpty() ? new LinkedHashMap<>(8) : map;
        grown.put(name, value);
        return grown;
    }
}
