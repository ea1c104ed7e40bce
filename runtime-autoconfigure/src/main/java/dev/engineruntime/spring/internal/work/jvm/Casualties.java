package dev.engineruntime.spring.internal.work.jvm;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** The deaths among one entry's threads or periodic tasks, and which of them still leave a gap. */
final class Casualties {

    private static final int MOST_GAPS = 64;

    @GuardedBy("this")
    private final Deque<Throwable> gaps = new ArrayDeque<>();

    @GuardedBy("this")
    private long count;

    /** A death leaves a gap if what died was meant to run for as long as the application does. */
    synchronized void died(Throwable cause, boolean leavesGap) {
        count++;
        if (leavesGap && gaps.size() < MOST_GAPS) {
            gaps.addLast(cause);
        }
    }

    /** Notes a new thread or task. Returns whether it takes the place of one that died. */
    synchronized boolean replaceOne() {
        return gaps.pollFirst() != null;
    }

    /** The cause of the oldest gap. */
    synchronized @Nullable Throwable unreplaced() {
        return gaps.peekFirst();
    }

    synchronized long count() {
        return count;
    }
}
