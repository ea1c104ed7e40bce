package dev.engineruntime.spring.internal.story;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.internal.text.Json;
import dev.engineruntime.internal.text.Text;
import java.time.Instant;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A run that has ended, from whichever of its lines are whole. */
final class PreviousRun {

    static final String HEADER = "run";

    static final String ORDER = "order";
    private static final String CRASH = "crash";
    private static final String EXITS_ON_FULL_HEAP = "exitsOnFullHeap";

    private final RunName name;
    private final NavigableMap<Long, StoredEvent> events = new TreeMap<>();
    private Fields header = Fields.NONE;
    private RunState last;
    private long order;
    private @Nullable ErrorFile crash;

    PreviousRun(RunName name, List<Fields> lines) {
        this.name = name;
        this.last = RunState.from(Fields.NONE, name.startedAt());
        lines.forEach(this::take);
    }

    /** The first line of a run in a JVM with these options. */
    static Json header(List<String> jvmOptions) {
        return Lines.of(HEADER)
                .put("errorFiles", ErrorFile.places(jvmOptions))
                .put(
                        EXITS_ON_FULL_HEAP,
                        jvmOptions.lastIndexOf("-XX:+ExitOnOutOfMemoryError")
                                > jvmOptions.lastIndexOf("-XX:-ExitOnOutOfMemoryError"));
    }

    RunName name() {
        return name;
    }

    /** See {@link OrderClock}. A story without such a number is sorted by the wall clock. */
    long order() {
        return order > 0 ? order : last.at().toEpochMilli();
    }

    Instant lastSeenAt() {
        return last.at();
    }

    Ending ending() {
        return Ending.of(last, crash, header.flag(EXITS_ON_FULL_HEAP));
    }

    /** Returns the line that keeps a new finding, since a later crash can overwrite the error file. */
    @Nullable
    Json lookForErrorFile() {
        if (crash != null
                || last.stage() == RunState.Stage.CLOSED
                || !(header.map().get("errorFiles") instanceof List<?> places)) {
            return null;
        }
        ErrorFile found = places.stream()
                .map(place -> ErrorFile.of(place.toString(), name.startedAt(), last.at()))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        crash = found;
        return found == null ? null : Lines.of(CRASH).put("file", found.path()).put("error", found.error());
    }

    Json report(@Nullable String withheld) {
        Ending ending = ending();
        Json failure = Json.object().putAll(last.failure().map()).put("canRestart", false);
        if (last.failure().map().containsKey("message")) {
            failure.put("message", withheld);
        }
        return Json.object()
                .put("startedAt", name.startedAt())
                .put("lastSeenAt", last.at())
                .put("end", ending.code())
                .put("message", Text.cut(ending.message()))
                .put("lastFailure", last.failure().isEmpty() ? null : failure)
                .put(
                        "timeline",
                        events.values().stream()
                                .map(event -> event.report(withheld))
                                .toList());
    }

    String logLine() {
        Ending ending = ending();
        String said = last.failure().text("message");
        return Text.oneLine("The previous run, last seen at " + last.at() + ", ended as '" + ending.code() + "'. "
                + ending.message() + (said == null ? "" : " Its last failure said: " + said));
    }

    // Other types and fields are skipped, so that a later release can add some within this version.
    private void take(Fields line) {
        switch (requireNonNullElse(line.text("type"), "")) {
            case HEADER -> header = line;
            case RunState.TYPE -> {
                last = RunState.from(line, requireNonNullElse(line.instant("at"), last.at()));
                order = line.number(ORDER);
            }
            case StoredEvent.TYPE -> {
                StoredEvent event = new StoredEvent(line);
                events.put(event.sequence(), event);
                if (events.size() > RunFile.EVENTS_KEPT) {
                    events.pollFirstEntry();
                }
            }
            case CRASH ->
                crash = new ErrorFile(
                        requireNonNullElse(line.text("file"), "an error file"),
                        requireNonNullElse(line.text("error"), "an error"));
            default -> {}
        }
    }
}
