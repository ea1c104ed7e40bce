package dev.engineruntime.internal.loop;

import static java.util.Objects.requireNonNull;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A decision that is due later. Once cancelled, it never runs. */
public final class Timer implements Comparable<Timer> {
    /** Stands in where no timer is set. */
    public static final Timer NONE = new Timer(null, 0, 0, () -> {});

    private final @Nullable Set<Timer> pending;
    private final long number;
    private final Runnable action;
    private long due;

    /** For a timer in running time, the sum of the pauses that its due time already allows for. */
    private long pausesAllowedFor = Long.MAX_VALUE;

    Timer(@Nullable Set<Timer> pending, long due, long number, Runnable action) {
        this.pending = pending;
        this.due = due;
        this.number = number;
        this.action = action;
    }

    public boolean isPending() {
        return pending != null && pending.contains(this);
    }

    /** Returns {@link #NONE}, to assign to the field that held this timer. */
    public Timer cancel() {
        if (pending != null) {
            pending.remove(this);
        }
        return NONE;
    }

    long due() {
        return due;
    }

    Timer delayedByPausesAfter(long pausedNanos) {
        pausesAllowedFor = pausedNanos;
        return this;
    }

    /** Runs the action, unless a pause of the process has moved the timer on. */
    void fire(long pausedNanos) {
        cancel();
        if (pausedNanos > pausesAllowedFor) {
            due += pausedNanos - pausesAllowedFor;
            pausesAllowedFor = pausedNanos;
            requireNonNull(pending).add(this);
        } else {
            action.run();
        }
    }

    @Override
    public int compareTo(Timer other) {
        return due != other.due ? Long.compare(due, other.due) : Long.compare(number, other.number);
    }
}
