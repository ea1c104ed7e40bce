package dev.engineruntime.internal.loop;

import java.time.Duration;

/** A timeout that measures a module's code. It stands still while a job waits for a thread, or a result for the loop. */
public final class TimeLimit {

    private static final long LEAST_STEP_NANOS = 1_000_000;

    private final DecisionLoop loop;
    private final long limit;
    private final boolean outlastsShortage;
    private final Runnable expired;
    private Timer timer;
    private long deadline;
    private long excusedUntil;
    private long pausedAt;
    private int jobsWithoutThread;

    private TimeLimit(DecisionLoop loop, Duration limit, boolean outlastsShortage, Runnable expired) {
        this.loop = loop;
        this.limit = limit.toNanos();
        this.outlastsShortage = outlastsShortage;
        this.expired = expired;
        this.excusedUntil = loop.now();
        this.deadline = loop.now() + this.limit;
        this.timer = loop.at(deadline, this::due);
    }

    /** Never expires for want of a thread. If that lasts, the watchdog reports a stall. */
    public static TimeLimit ofHook(DecisionLoop loop, Duration limit, Runnable expired) {
        return new TimeLimit(loop, limit, true, expired);
    }

    /** Also expires when a job has had no thread for the whole limit, because a stop must end. */
    public static TimeLimit ofStop(DecisionLoop loop, Duration limit, Runnable expired) {
        return new TimeLimit(loop, limit, false, expired);
    }

    /** Stands still until this job, which has just been asked for, has its thread. */
    public void awaitThreadOf(Job job) {
        if (jobsWithoutThread++ == 0) {
            pausedAt = loop.now();
        }
        job.countsAgainst(this);
    }

    /** Leaves out the time from then until now, in which the module waited for the engine. */
    public void excuseSince(long then) {
        if (jobsWithoutThread == 0) {
            excuse(then, loop.now());
        }
    }

    /** How late its expiry was decided. */
    public long lateness() {
        return loop.now() - deadline;
    }

    public void cancel() {
        timer = timer.cancel();
    }

    void jobGotThread() {
        if (--jobsWithoutThread == 0) {
            excuse(pausedAt, loop.readClock());
        }
    }

    private void excuse(long from, long until) {
        long begins = Math.max(from, excusedUntil);
        if (until > begins) {
            deadline += until - begins;
            excusedUntil = until;
        }
    }

    private void due() {
        long next = deadline;
        if (jobsWithoutThread > 0) {
            next = loop.now() + Math.max(LEAST_STEP_NANOS, deadline - pausedAt);
            next = outlastsShortage ? next : Math.min(next, pausedAt + limit);
        }
        if (next > timer.due()) {
            timer = loop.at(next, this::due);
        } else {
            expired.run();
        }
    }
}
