package dev.engineruntime.internal.loop;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A decision that is due later. Once cancelled, it never runs. */
public final class Timer implements Comparable<Timer> {

    /** Stands in where no timer is set. */
    public static final Timer NONE = new Timer(null, 0, 0, () -> {});

    private final @Nullable Set<Timer> pending;
    private final long due;
    private final long number;
    private final Runnable action;

    Timer(@Nullable Set<Timer> pending, long due, long number, Runnable action) {
        this.pending = pending;
        this.due = due;
        this.number = number;
        this.action = action;
    }

    public long due() {
        return due;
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

    void fire() {
        cancel();
        action.run();
    }

    @Override
    public int compareTo(Timer other) {
        return due != other.due ? Long.compare(due, other.due) : Long.compare(number, other.number);
    }
}
