package dev.engineruntime.spring.internal.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.engineruntime.internal.text.Json;
import dev.engineruntime.internal.text.Text;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CodingErrorAction;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.UUID;

/** The pod that events are about, and how the API {@code events.k8s.io/v1} wants them written. */
record Pod(String namespace, String name, String uid) {

    private static final int MOST_NOTE_BYTES = 1024;
    private static final int LONGEST_INSTANCE = 128;
    /** The API takes exactly six digits of a second. */
    private static final DateTimeFormatter MICRO_TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSSSSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    String eventsPath() {
        return "/apis/events.k8s.io/v1/namespaces/" + namespace + "/events";
    }

    static String newEventName() {
        return "engine." + UUID.randomUUID();
    }

    Json event(String eventName, Notice notice, Instant firstAt) {
        return Json.object()
                .put("metadata", Json.object().put("name", eventName))
                .put("eventTime", MICRO_TIME.format(firstAt))
                .put("type", notice.reason() == Notice.Reason.RECOVERED ? "Normal" : "Warning")
                .put("reason", notice.reason().code)
                .put("action", "Supervise")
                .put("note", fitted(Text.oneLine(notice.note())))
                .put("reportingController", "engine-runtime")
                .put("reportingInstance", name.substring(0, Math.min(name.length(), LONGEST_INSTANCE)))
                .put(
                        "regarding",
                        Json.object()
                                .put("apiVersion", "v1")
                                .put("kind", "Pod")
                                .put("namespace", namespace)
                                .put("name", name)
                                .put("uid", uid));
    }

    /** The one part of an event that may change. The API refuses a series of fewer than two. */
    static Json series(int count, Instant lastAt) {
        return Json.object()
                .put(
                        "series",
                        count < 2
                                ? null
                                : Json.object().put("count", count).put("lastObservedTime", MICRO_TIME.format(lastAt)));
    }

    private static String fitted(String note) {
        ByteBuffer bytes = ByteBuffer.allocate(MOST_NOTE_BYTES);
        UTF_8.newEncoder().onMalformedInput(CodingErrorAction.REPLACE).encode(CharBuffer.wrap(note), bytes, true);
        return new String(bytes.array(), 0, bytes.position(), UTF_8);
    }
}
