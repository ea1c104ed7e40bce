package dev.engineruntime.internal.loop;

import java.time.Duration;
import java.time.Instant;

/** A moment on the monotonic clock, with the wall-clock time that reports show for it. */
public record Deadline(long nanos, Instant at) implements Comparable<Deadline> {

    public boolean isAhead(long now) {
        return now < nanos;
    }

    public Deadline plus(Duration delay) {
        return new Deadline(nanos + delay.toNanos(), at.plus(delay));
    }

    @Override
    public int compareTo(Deadline other) {
        return Long.compare(nanos, other.nanos);
    }
}
