package dev.engineruntime.spring.internal.story;

import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A JSON object from a file. A field of the wrong type counts as missing. */
record StoredFields(Map<String, Object> map) {

    static final StoredFields NONE = new StoredFields(Map.of());

    @Nullable
    String text(String name) {
        return map.get(name) instanceof String text ? text : null;
    }

    /** Zero if it is missing. */
    long number(String name) {
        return map.get(name) instanceof Number number ? number.longValue() : 0;
    }

    boolean flag(String name) {
        return Boolean.TRUE.equals(map.get(name));
    }

    @Nullable
    Instant instant(String name) {
        try {
            return map.get(name) instanceof String text ? Instant.parse(text) : null;
        } catch (DateTimeParseException noTime) {
            return null;
        }
    }

    @SuppressWarnings("unchecked") // The keys of a JSON object are strings.
    StoredFields object(String name) {
        return map.get(name) instanceof Map<?, ?> inner ? new StoredFields((Map<String, Object>) inner) : NONE;
    }

    boolean isEmpty() {
        return map.isEmpty();
    }
}
