package dev.engineruntime.internal.report;

import dev.engineruntime.internal.model.FailureRecord;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** An event while a decision is still describing it. */
public final class Notice {

    final EventType type;
    final @Nullable String moduleId;
    final String summary;

    @Nullable
    String detail;

    Map<String, Object> fields = Map.of();
    Map<String, Object> privateFields = Map.of();

    @Nullable
    Throwable thrown;

    Level level;

    Notice(EventType type, @Nullable String moduleId, String summary) {
        this.type = type;
        this.moduleId = moduleId;
        this.summary = summary;
        this.level = type.level();
    }

    /** Text that is not the engine's own, and so is shown only to those who may see messages. Already masked. */
    public Notice detail(@Nullable String text) {
        detail = text;
        return this;
    }

    public Notice field(String name, Object value) {
        fields = with(fields, name, value);
        return this;
    }

    /** A field that is shown only to those who may see messages. */
    public Notice privateField(String name, @Nullable String value) {
        if (value != null) {
            privateFields = with(privateFields, name, value);
        }
        return this;
    }

    public Notice failure(FailureRecord failure, @Nullable Throwable exception) {
        thrown = exception;
        return detail(failure.message()).field("phase", failure.phase()).field("kind", failure.kind());
    }

    /** Keeps a routine event out of the log, such as each start and stop of a crash loop. */
    public Notice quietIf(boolean routine) {
        if (routine) {
            level = Level.DEBUG;
        }
        return this;
    }

    private static Map<String, Object> with(Map<String, Object> map, String name, Object value) {
        Map<String, Object> grown = map.isEmpty() ? new LinkedHashMap<>(8) : map;
        grown.put(name, value);
        return grown;
    }
}
