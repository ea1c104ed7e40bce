package dev.engineruntime.internal.report;

import dev.engineruntime.internal.host.EventView;
import dev.engineruntime.internal.text.Json;
import dev.engineruntime.internal.text.Text;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An entry of the timeline. Only callers who may see messages get {@code detail} and {@code privateFields}.
 *
 * @param summary the engine's own words
 * @param detail text from a module or an operator
 */
public record Event(
        long sequence,
        Instant at,
        EventType kind,
        @Nullable String moduleId,
        String summary,
        @Nullable String detail,
        Map<String, Object> fields,
        Map<String, Object> privateFields)
        implements EventView {

    @Override
    public String type() {
        return kind.code();
    }

    @Override
    public String message() {
        return Text.cut(detail == null ? summary : summary + ": " + detail);
    }

    @Override
    public Map<String, Object> details() {
        return Json.object().putAll(fields).putAll(privateFields).map();
    }

    @Override
    public String toString() {
        return type() + ": " + Text.oneLine(message());
    }
}
