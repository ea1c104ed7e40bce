package dev.engineruntime.spring.internal.story;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.internal.text.Json;
import dev.engineruntime.internal.text.Text;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A process that has ended, from whichever of its lines are whole. */
final class PreviousProcess {

    static final String HEADER = "run";

    static final String ORDER = "order";
    private static final String CRASH = "crash";
    private static final String EXITS_ON_FULL_HEAP = "exitsOnFullHeap";

    private final StoryName name;
    private final NavigableMap<Long, StoredEvent> events = new TreeMap<>();
    private StoredFields header = StoredFields.NONE;
    private ProcessState last;
    private long order;
    private volatile @Nullable CrashReport crash;

    PreviousProcess(StoryName name, List<StoredFields> lines) {
        this.name = name;
        this.last = ProcessState.from(StoredFields.NONE, name.startedAt());
        lines.forEach(this::take);
    }

    /** The first line of a process in a JVM with these options. */
    static Json header(List<String> jvmOptions) {
        return StoryLines.of(HEADER)
                .put("errorFiles", CrashReport.places(jvmOptions))
                .put(
                        EXITS_ON_FULL_HEAP,
                        jvmOptions.lastIndexOf("-XX:+ExitOnOutOfMemoryError")
                                > jvmOptions.lastIndexOf("-XX:-ExitOnOutOfMemoryError"));
    }

    StoryName name() {
        return name;
    }

    /** See {@link OrderClock}. A story without such a number is sorted by the wall clock. */
    long order() {
        return order > 0 ? order : last.at().toEpochMilli();
    }

    Instant lastSeenAt() {
        return last.at();
    }

    /** The work for which the last resort ended it, if that did. */
    @Nullable
    String lastResortWork() {
        return last.lastResort().text("work");
    }

    boolean stoppedInGoodOrder() {
        return ending().kind() == Ending.Kind.STOPPED && last.givenUp() == null;
    }

    Ending ending() {
        return Ending.of(last, crash, header.flag(EXITS_ON_FULL_HEAP));
    }

    /** Looks for the JVM's crash report, and returns whether it has found one that the story does not have yet. */
    boolean lookForErrorFile() {
        if (crash != null
                || last.stage() == ProcessState.Stage.CLOSED
                || !(header.map().get("errorFiles") instanceof List<?> places)) {
            return false;
        }
        crash = Stream.concat(Stream.of(name.errorFile()), places.stream())
                .map(place -> CrashReport.of(place.toString(), name.startedAt(), last.at()))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        return crash != null;
    }

    /**
     * Stores what the crash report says. One in the story's directory that this JVM would overwrite, as in a container,
     * where the process id repeats, gets the name of its run.
     */
    void keepCrash(List<String> ownErrorFiles) throws IOException {
        CrashReport found = requireNonNull(crash);
        if (ownErrorFiles.contains(found.path())
                && name.directory().equals(Path.of(found.path()).getParent())) {
            Files.move(Path.of(found.path()), name.errorFile());
            found = new CrashReport(name.errorFile().toString(), found.error());
            crash = found;
        }
        try (OutputStream out = new FileOutputStream(name.story().toFile(), true)) {
            out.write(StoryLines.encode(
                    StoryLines.of(CRASH).put("file", found.path()).put("error", found.error())));
        }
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
                .put("message", Text.cut(ending.message() + (withheld == null ? lastResortCause() : "")))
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
                + ending.message() + lastResortCause() + (said == null ? "" : " Its last failure said: " + said));
    }

    private String lastResortCause() {
        String detail = last.lastResort().text("detail");
        return detail == null ? "" : " The cause: " + detail;
    }

    // Other types and fields are skipped, so that a later release can add some within this version.
    private void take(StoredFields line) {
        switch (requireNonNullElse(line.text("type"), "")) {
            case HEADER -> header = line;
            case ProcessState.TYPE -> {
                last = ProcessState.from(line, requireNonNullElse(line.instant("at"), last.at()));
                order = line.number(ORDER);
            }
            case StoredEvent.TYPE -> {
                StoredEvent event = new StoredEvent(line);
                events.put(event.sequence(), event);
                if (events.size() > StoryFile.EVENTS_KEPT) {
                    events.pollFirstEntry();
                }
            }
            case CRASH ->
                crash = new CrashReport(
                        requireNonNullElse(line.text("file"), "an error file"),
                        requireNonNullElse(line.text("error"), "an error"));
            default -> {}
        }
    }
}
