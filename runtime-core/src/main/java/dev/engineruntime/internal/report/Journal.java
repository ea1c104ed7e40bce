package dev.engineruntime.internal.report;

import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.JobQueue;
import dev.engineruntime.internal.loop.Mailbox;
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
    private final JobQueue jobs;
    private final Timeline timeline;
    private final EventLog log;
    private final List<EventDraft> unpublished = new ArrayList<>();
    private final List<Mailbox<Event>> listeners = new CopyOnWriteArrayList<>();

    public Journal(DecisionLoop loop, JobQueue jobs, int capacity) {
        this.loop = loop;
        this.jobs = jobs;
        this.timeline = new Timeline(capacity);
        this.log = new EventLog(jobs);
    }

    public EventDraft note(EventType type, String summary) {
        return note(type, null, summary);
    }

    public EventDraft note(EventType type, @Nullable String moduleId, String summary) {
        EventDraft draft = new EventDraft(type, moduleId, summary);
        unpublished.add(draft);
        return draft;
    }

    public void publish() {
        if (unpublished.isEmpty()) {
            return;
        }
        for (EventDraft draft : unpublished) {
            Event event = timeline.append(draft, loop.instant());
            log.offer(event, draft);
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
        listeners.add(new Mailbox<>("engine-" + name, Job.Kind.DELIVERY, jobs, BACKLOG, listener));
    }

    /** Gives the log and the listeners a moment to catch up, before the process may end. */
    public void flush() {
        long deadline = System.nanoTime() + FLUSH_NANOS;
        log.awaitDelivery(deadline);
        listeners.forEach(listener -> listener.awaitDelivery(deadline));
    }
}
