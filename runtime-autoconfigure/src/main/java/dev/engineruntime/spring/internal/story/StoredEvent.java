package dev.engineruntime.spring.internal.story;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.internal.host.EventView;
import dev.engineruntime.internal.text.Json;
import dev.engineruntime.internal.text.Text;
import org.jspecify.annotations.Nullable;

/** An event on disk. What not every caller may see is kept apart, because the next process decides who may. */
record StoredEvent(StoredFields line) {

    static final String TYPE = "event";

    static Json toLine(EventView event) {
        return StoryLines.of(TYPE)
                .put(
                        "event",
                        Json.object()
                                .put("sequence", event.sequence())
                                .put("at", event.at())
                                .put("type", event.type())
                                .put("moduleId", event.moduleId())
                                .put("message", event.summary())
                                .putAll(event.fields()))
                .put("detail", event.detail())
                .put(
                        "private",
                        event.privateFields().isEmpty() ? null : Json.object().putAll(event.privateFields()));
    }

    long sequence() {
        return line.object("event").number("sequence");
    }

    /** As the present process's timeline shows an event. */
    Json report(@Nullable String withheld) {
        Json report = Json.object().putAll(line.object("event").map());
        String summary = requireNonNullElse(line.object("event").text("message"), "");
        String detail = line.text("detail");
        if (detail != null) {
            report.put("message", Text.cut(summary + (withheld == null ? ": " + detail : ". " + withheld)));
        }
        return withheld == null ? report.putAll(line.object("private").map()) : report;
    }
}
