package dev.engineruntime.internal.report;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.JobQueue;
import dev.engineruntime.internal.loop.Mailbox;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Writes events to the log, off the deciding thread. A crash loop gets one stack trace per distinct failure. */
final class EventLog {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);
    private static final int BACKLOG = 50_000;
    private static final int TRACES_PER_STREAK = 16;

    private final Mailbox<Line> lines;
    private final Map<String, Set<List<Object>>> traced = new HashMap<>();

    EventLog(JobQueue jobs) {
        this.lines = new Mailbox<>("engine-log", Job.Kind.DELIVERY, jobs, BACKLOG, this::write);
    }

    // Whether the level is on is asked on the log's thread, because a logging filter can be anyone's code.
    void offer(Event event, EventDraft draft) {
        lines.offer(new Line(event, draft.level(), draft.thrown()));
    }

    void awaitDelivery(long deadline) {
        lines.awaitDelivery(deadline);
    }

    private void write(Line line) {
        Event event = line.event();
        String module = event.moduleId();
        if (endsStreak(event) && module == null) {
            traced.clear();
        } else if (endsStreak(event)) {
            traced.remove(module);
        }
        if (!log.isEnabledForLevel(line.level())) {
            return;
        }
        Throwable thrown = line.thrown();
        boolean repeated = module != null && isInLoop(event) && !isNew(module, event, thrown);
        // The restart plan that follows a repeated failure is the one line of that attempt.
        Level level = repeated && event.kind() == EventType.MODULE_FAILED ? Level.DEBUG : line.level();
        log.atLevel(level)
                .setCause(thrown == null || repeated ? null : Throwables.forLog(thrown))
                .log("{}", Text.oneLine(event.message()));
    }

    // The phase is left out: a task that fails at once may do so before or after its start has returned.
    private boolean isNew(String module, Event event, @Nullable Throwable thrown) {
        List<Object> fingerprint = new ArrayList<>(
                List.of(event.kind(), String.valueOf(event.fields().get("kind"))));
        for (Throwable link : thrown == null ? List.<Throwable>of() : Throwables.chain(thrown)) {
            StackTraceElement[] frames = link.getStackTrace();
            fingerprint.add(link.getClass().getName() + (frames.length == 0 ? "" : frames[0]));
        }
        Set<List<Object>> seen = traced.computeIfAbsent(module, unused -> new HashSet<>());
        return seen.size() < TRACES_PER_STREAK && seen.add(fingerprint);
    }

    private static boolean isInLoop(Event event) {
        return event.kind() == EventType.MODULE_FAILED || event.kind() == EventType.STOP_FAILED;
    }

    private static boolean endsStreak(Event event) {
        return switch (event.kind()) {
            case STREAK_RESET, MODULE_REMOVED, RUNTIME_STARTING, COMMAND -> true;
            default -> false;
        };
    }

    private record Line(Event event, Level level, @Nullable Throwable thrown) {}
}
