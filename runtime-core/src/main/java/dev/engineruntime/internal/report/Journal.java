package dev.engineruntime.internal.report;

import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Mailbox;
import dev.engineruntime.internal.loop.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Collects a decision's events, and hands them to the timeline, the log and the listeners when it is over. */
public final class Journal {

    private static final int BACKLOG = 65_536;
    private static final long FLUSH_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final DecisionLoop loop;
    private final Workers workers;
    private final Timeline timeline;
    private final EventLog log;
    private final List<Notice> unpublished = new ArrayList<>();
    private final List<Mailbox<Event>> listeners = new CopyOnWriteArrayList<>();

    public Journal(DecisionLoop loop, Workers workers, int capacity) {
        this.loop = loop;
        this.workers = workers;
        this.timeline = new Timeline(capacity);
        this.log = new EventLog(workers);
    }

    public Notice note(EventType type, String summary) {
        return note(type, null, summary);
    }

    public Notice note(EventType type, @Nullable String moduleId, String summary) {
        Notice notice = new Notice(type, moduleId, summary);
        unpublished.add(notice);
        return notice;
    }

    public void publish() {
        for (Notice notice : unpublished) {
            Event event = timeline.append(notice, loop.instant());
            log.offer(event, notice);
            for (Mailbox<Event> listener : listeners) {
                listener.offer(event);
            }
        }
        unpublished.clear();
    }

    public Timeline timeline() {
        return timeline;
    }

    public void subscribe(String name, Consumer<? super Event> listener) {
        listeners.add(new Mailbox<>("engine-" + name, workers, BACKLOG, listener));
    }

    /** Gives the log and the listeners a moment to catch up, before the process may end. */
    public void flush() {
        long deadline = System.nanoTime() + FLUSH_NANOS;
        log.awaitDelivery(deadline);
        listeners.forEach(listener -> listener.awaitDelivery(deadline));
    }
}
