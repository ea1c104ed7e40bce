package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.internal.text.Json;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.threads.Hang;
import dev.engineruntime.spring.internal.threads.Whereabouts;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The report {@code work}, for one reader.
 *
 * @param withheld what stands in for messages, where the reader may not see them
 */
public record WorkReport(@Nullable String withheld) {

    public Json of(List<WatchedWork> entries) {
        return Json.object()
                .put(
                        "work",
                        entries.stream()
                                .map(entry -> new Row(entry, entry.status()))
                                .sorted(Comparator.comparing(Row::troubleFirst)
                                        .thenComparing(row -> row.entry().id()))
                                .map(this::json)
                                .toList());
    }

    /** The property that adopts this work, or {@code null} if none can. */
    public static @Nullable String adoptWith(WatchedWork entry) {
        if (!(entry.work() instanceof BackgroundWork.Adoptable)) {
            return null;
        }
        return keyOf("engine.modules", entry.id()) + ".adopt=true";
    }

    /** The key of an id in a map, as a user would write it. */
    public static String keyOf(String map, String id) {
        return map + (id.matches("[A-Za-z0-9_-]+") ? "." + id : "[" + id + "]");
    }

    private Json json(Row row) {
        WatchedWork entry = row.entry();
        WatchedWork.Status status = row.status();
        Whereabouts where = status.where();
        Json json = Json.object()
                .put("id", entry.id())
                .put("kind", entry.kind())
                .put("description", shown(entry.description()))
                .put("state", status.state())
                .put("since", Instant.ofEpochMilli(status.sinceMillis()))
                .put("message", shown(status.message()))
                .put("waitingAt", where == null ? null : shown(where.waitingAt()))
                .put("waitingFor", where == null || where.waitingAt() == null ? null : Text.kebab(where.waitingFor()))
                .put(
                        "waits",
                        entry.work() instanceof OtherThreads
                                ? status.hangs().places().stream()
                                        .map(this::json)
                                        .toList()
                                : null)
                .put("lastResortAt", entry.lastResortAt())
                .put("blockedBy", status.blockedBy());
        RunLog runs = entry.runs();
        if (runs != null) {
            RunLog.Counts counts = runs.counts();
            json.put("runs", counts.runs())
                    .put("failures", counts.failures())
                    .put("consecutiveFailures", counts.failuresInARow())
                    .put("lastRunAt", counts.lastRunAt())
                    .put("lastSuccessAt", counts.lastSuccessAt());
        } else if (entry.work() instanceof JvmWork found) {
            json.put("failures", found.failures());
        }
        return json.put("nextRunAt", status.nextRunAt())
                .put("adopted", entry.isAdopted())
                .put("adoptWith", entry.isAdopted() ? null : adoptWith(entry))
                .put("canTrigger", (entry.isAdopted() && entry.work() instanceof BackgroundWork.Job) ? true : null);
    }

    private Json json(Hangs.Place place) {
        Hang hang = place.longest();
        return Json.object()
                .put("waitingAt", shown(hang.where().waitingAt()))
                .put("waitingFor", Text.kebab(hang.where().waitingFor()))
                .put("threads", place.threads())
                .put("since", hang.since());
    }

    private @Nullable String shown(@Nullable String text) {
        return text == null ? null : withheld != null ? withheld : Text.message(text);
    }

    private record Row(WatchedWork entry, WatchedWork.Status status) {

        WorkState troubleFirst() {
            return status.state() == WorkState.OFF ? WorkState.OK : status.state();
        }
    }
}
