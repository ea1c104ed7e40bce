package dev.engineruntime.internal.text;

import dev.engineruntime.EngineFailure;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Builds a report from strings, numbers, booleans, lists and maps alone, which no JSON mapper's settings reshape. */
public final class Json {

    private final Map<String, Object> fields = new LinkedHashMap<>();

    private Json() {}

    public static Json object() {
        return new Json();
    }

    /** Leaves the field out if it has no value. */
    public Json put(String name, @Nullable Object value) {
        if (value != null) {
            fields.put(name, plain(value));
        }
        return this;
    }

    public Json putAll(Map<String, Object> values) {
        values.forEach(this::put);
        return this;
    }

    public Map<String, Object> map() {
        return fields;
    }

    private static Object plain(Object value) {
        if (value instanceof Json json) {
            return json.fields;
        }
        if (value instanceof List<?> list) {
            return list.stream().map(Json::plain).toList();
        }
        if (value instanceof EngineFailure.Phase || value instanceof EngineFailure.Kind) {
            return Text.kebab((Enum<?>) value);
        }
        if (value instanceof Instant instant) {
            return instant.truncatedTo(ChronoUnit.MILLIS).toString();
        }
        return value instanceof Number || value instanceof Boolean || value instanceof Map ? value : value.toString();
    }
}
