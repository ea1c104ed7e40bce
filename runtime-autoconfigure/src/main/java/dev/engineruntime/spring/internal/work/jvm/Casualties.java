package dev.engineruntime.spring.internal.work.jvm;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.host.RunningTime;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The deaths among one entry's threads or periodic tasks. A death leaves a gap if what died was essential, which means
 * that it was meant to run for as long as the application does. The next new thread or task closes that gap.
 */
final class Casualties {

    private static final int MOST_GAPS = 64;
    /** An application may start the successor before the old one has ended. */
    private static final Duration LONGEST_HANDOVER = Duration.ofMinutes(1);

    @GuardedBy("this")
    private final Deque<Throwable> gaps = new ArrayDeque<>();

    /** The latest one that came after the start and replaced nothing, for as long as it lives. */
    @GuardedBy("this")
    private @Nullable Member extra;

    @GuardedBy("this")
    private boolean hadExtras;

    @GuardedBy("this")
    private long count;

    /** Notes a thread or task that is seen for the first time. */
    synchronized Member arrived(boolean atStartup) {
        Member member = new Member();
        boolean replaces = gaps.pollFirst() != null;
        // Where some come and go with orders, this may be one of those, whose death must not count in turn.
        member.essential = atStartup || (replaces && !hadExtras);
        if (!atStartup && !replaces) {
            extra = member;
            hadExtras = true;
        }
        return member;
    }

    /** All that is there at startup is essential, also what an earlier search took for an extra. */
    synchronized void startupReached() {
        extra = null;
        hadExtras = false;
    }

    /** Takes no cause for an orderly end. With {@code indispensable}, a death leaves a gap whenever the member came. */
    synchronized void ended(Member member, @Nullable Throwable cause, boolean indispensable) {
        Member other = member.equals(extra) ? null : extra;
        extra = other;
        if (cause == null) {
            return;
        }
        count++;
        if (member.essential
                && other != null
                && RunningTime.since(other.arrivedAt).compareTo(LONGEST_HANDOVER) < 0) {
            extra = null;
        } else if ((member.essential || indispensable) && gaps.size() < MOST_GAPS) {
            gaps.addLast(cause);
        }
    }

    /** For a successor that has an entry of its own. Returns whether there was a gap. */
    synchronized boolean closeGap() {
        return gaps.pollFirst() != null;
    }

    /** The cause of the oldest gap. */
    synchronized @Nullable Throwable unreplaced() {
        return gaps.peekFirst();
    }

    synchronized long count() {
        return count;
    }

    /** One thread or periodic task. */
    static final class Member {
        final long arrivedAt = RunningTime.nanoTime();
        boolean essential;
    }
}
