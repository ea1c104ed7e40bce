package dev.engineruntime.internal.loop;

import java.time.Duration;

/**
 * A timeout on a module's code, in running time. It also stands still while the module waits for the engine: while its
 * job has no thread, or its result has not reached the loop.
 */
public final class TimeLimit {
    private static final long LEAST_STEP_NANOS = 1_000_000;

    private final DecisionLoop loop;
    private final long limit;
    private final boolean waitsForThreadsForever;
    private final Runnable expired;
    private Timer timer = Timer.NONE;
    private long timerDue;
    private long deadline;
    private long excusedUntil;
    private long withoutThreadSince;
    private int jobsWithoutThread;

    private TimeLimit(DecisionLoop loop, Duration limit, boolean waitsForThreadsForever, Runnable expired) {
        this.loop = loop;
        this.limit = limit.toNanos();
        this.waitsForThreadsForever = waitsForThreadsForever;
        this.expired = expired;
        this.excusedUntil = loop.runningTime();
        this.deadline = excusedUntil + this.limit;
        setTimer(deadline);
    }

    /** Never expires because no thread can be made. If that lasts, the watchdog reports a stall. */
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
            withoutThreadSince = loop.runningTime();
        }
        job.countsAgainst(this);
    }

    /** Extends the limit by the running time from then until now, in which the module waited for the engine. */
    public void excuseSince(long then) {
        if (jobsWithoutThread == 0) {
            excuse(then, loop.runningTime());
        }
    }

    public void cancel() {
        timer = timer.cancel();
    }

    void jobGotThread() {
        if (--jobsWithoutThread == 0) {
            excuse(withoutThreadSince, loop.readRunningTime());
        }
    }

    private void excuse(long from, long until) {
        long begins = Math.max(from, excusedUntil);
        if (until > begins) {
            deadline += until - begins;
            excusedUntil = until;
        }
    }

    private void setTimer(long due) {
        timerDue = due;
        timer = loop.atRunningTime(due, this::expireUnlessExtended);
    }

    private void expireUnlessExtended() {
        long next = deadline;
        if (jobsWithoutThread > 0) {
            next = loop.runningTime() + Math.max(LEAST_STEP_NANOS, deadline - withoutThreadSince);
            next = waitsForThreadsForever ? next : Math.min(next, withoutThreadSince + limit);
        }
        if (next > timerDue) {
            setTimer(next);
        } else {
            expired.run();
        }
    }
}
