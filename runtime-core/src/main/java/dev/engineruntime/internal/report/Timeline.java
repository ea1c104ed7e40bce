package dev.engineruntime.internal.report;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;

/** The newest events, in a ring that one thread writes and any may read. */
public final class Timeline {

    private final AtomicReferenceArray<Event> ring;
    private volatile long newest;

    Timeline(int capacity) {
        this.ring = new AtomicReferenceArray<>(capacity);
    }

    Event append(EventDraft draft, Instant at) {
        long sequence = newest + 1;
        Event event = draft.toEvent(sequence, at);
        ring.lazySet(place(sequence), event);
        newest = sequence;
        return event;
    }

    /** Oldest first, and without gaps. */
    public List<Event> events() {
        return eventsAfter(0);
    }

    public List<Event> eventsAfter(long seen) {
        long last = newest;
        List<Event> events = new ArrayList<>();
        for (long sequence = last; sequence > Math.max(seen, last - ring.length()); sequence--) {
            Event event = ring.get(place(sequence));
            if (event.sequence() != sequence) {
                break;
            }
            events.add(event);
        }
        Collections.reverse(events);
        return events;
    }

    private int place(long sequence) {
        return (int) (sequence % ring.length());
    }
}
