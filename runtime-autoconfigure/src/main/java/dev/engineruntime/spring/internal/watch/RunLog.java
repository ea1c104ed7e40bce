package dev.engineruntime.spring.internal.watch;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkRuns;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import org.jspecify.annotations.Nullable;

/** The counts of one work's runs, and those in progress. Every run passes through it, so it must stay cheap. */
public final class RunLog implements WorkRuns {

    private static final AtomicLongFieldUpdater<OpenRun> LAPS =
            AtomicLongFieldUpdater.newUpdater(OpenRun.class, "laps");

    // The runs in progress form a doubly linked list through their own fields, oldest first.

    @GuardedBy("this")
    private @Nullable OpenRun oldest;

    @GuardedBy("this")
    private @Nullable OpenRun newest;

    @GuardedBy("this")
    private long runs;

    @GuardedBy("this")
    private long failures;

    @GuardedBy("this")
    private int failuresInARow;

    @GuardedBy("this")
    private long lastRunAt;

    @GuardedBy("this")
    private long lastSuccessAt;

    @GuardedBy("this")
    private @Nullable Throwable lastFailure;

    private volatile boolean timesEachRun;

    /** The log behind what the work has returned, or {@code null}. */
    public static @Nullable RunLog of(BackgroundWork work) {
        WorkRuns runs = work.runs();
        if (runs != null && !(runs instanceof RunLog)) {
            throw new IllegalArgumentException("The runs of '" + work.id() + "' must come from WorkRuns.create()");
        }
        return (RunLog) runs;
    }

    @Override
    public OpenRun begin() {
        OpenRun run = new OpenRun();
        synchronized (this) {
            run.older = newest;
            if (newest == null) {
                oldest = run;
            } else {
                newest.newer = run;
            }
            newest = run;
        }
        return run;
    }

    /** Turns {@link OpenRun#lap} off, because an interrupt must reach the very run that is over its limit. */
    public void timeEachRun() {
        timesEachRun = true;
    }

    public synchronized @Nullable OpenRun oldest() {
        countLaps();
        OpenRun found = oldest;
        for (OpenRun run = oldest; run != null; run = run.newer) {
            found = found == null || run.began - found.began < 0 ? run : found;
        }
        return found;
    }

    public synchronized List<OpenRun> inProgress() {
        countLaps();
        List<OpenRun> open = new ArrayList<>();
        for (OpenRun run = oldest; run != null; run = run.newer) {
            open.add(run);
        }
        return open;
    }

    public synchronized Counts counts() {
        countLaps();
        long lastBegun = newest == null ? lastRunAt : Math.max(lastRunAt, newest.beganAt);
        return new Counts(runs, failures, failuresInARow, instant(lastBegun), instant(lastSuccessAt), lastFailure);
    }

    /** What the last run threw, where the last {@code count} all failed. */
    synchronized @Nullable Throwable failureRepeated(int count) {
        countLaps();
        return failuresInARow >= count ? lastFailure : null;
    }

    private synchronized void countLaps() {
        for (OpenRun run = oldest; run != null; run = run.newer) {
            countLapsOf(run);
        }
    }

    private synchronized void countLapsOf(OpenRun run) {
        long laps = run.laps;
        if (laps != run.lapsCounted) {
            runs += laps - run.lapsCounted;
            run.lapsCounted = laps;
            failuresInARow = 0;
            lastFailure = null;
            lastSuccessAt = System.currentTimeMillis();
            lastRunAt = lastSuccessAt;
            run.beganAt = lastSuccessAt;
            run.began = RunningTime.nanoTime();
        }
    }

    private synchronized void close(OpenRun run, boolean counted, @Nullable Throwable failure) {
        countLapsOf(run);
        if (run.older == null) {
            oldest = run.newer;
        } else {
            run.older.newer = run.newer;
        }
        if (run.newer == null) {
            newest = run.older;
        } else {
            run.newer.older = run.older;
        }
        run.older = null;
        run.newer = null;
        if (!counted) {
            return;
        }
        runs++;
        lastRunAt = Math.max(lastRunAt, run.beganAt);
        lastFailure = failure;
        if (failure == null) {
            failuresInARow = 0;
            lastSuccessAt = System.currentTimeMillis();
        } else {
            failures++;
            failuresInARow = Math.min(failuresInARow, Integer.MAX_VALUE - 1) + 1;
        }
    }

    private static @Nullable Instant instant(long millis) {
        return millis == 0 ? null : Instant.ofEpochMilli(millis);
    }

    /**
     * The counts at one moment.
     *
     * @param runs those that have ended
     * @param lastRunAt when the latest began, which may be in progress
     */
    public record Counts(
            long runs,
            long failures,
            int failuresInARow,
            @Nullable Instant lastRunAt,
            @Nullable Instant lastSuccessAt,
            @Nullable Throwable lastFailure) {}

    /** A run in progress. Its own lock keeps an interrupt from reaching a thread that has gone on to other work. */
    public final class OpenRun implements Run {

        private volatile long began = RunningTime.nanoTime();
        private long beganAt = System.currentTimeMillis();
        // Not private, because the field updater LAPS must reach it.
        volatile long laps;
        private long lapsCounted;
        private volatile @Nullable Thread thread = Thread.currentThread();
        private volatile boolean ended;
        private volatile @Nullable TimeoutException timeout;

        private @Nullable OpenRun older;
        private @Nullable OpenRun newer;

        /**
         * Counts a success and reuses this object for the thread's next run. It takes no lock and reads no clock, which
         * would cost a quick listener a fifth of its time. The next run's age counts from when the log is next read.
         *
         * @return {@code false} if a run-timeout needs each run timed, so the run must be ended as usual
         */
        public boolean lap() {
            if (timesEachRun) {
                return false;
            }
            LAPS.lazySet(this, laps + 1);
            return true;
        }

        public Duration age() {
            return Duration.ofNanos(RunningTime.nanoTime() - began);
        }

        public @Nullable Thread thread() {
            return thread;
        }

        public boolean isTimedOut() {
            return timeout != null;
        }

        /** Interrupts it, once. It then counts as failed, however it ends. */
        public synchronized void timeOut(String message) {
            if (ended || timeout != null) {
                return;
            }
            timeout = new TimeoutException(message);
            Thread running = thread;
            if (running == null) {
                end(true, timeout);
            } else {
                running.interrupt();
            }
        }

        @Override
        public void succeeded() {
            end(true, null);
        }

        @Override
        public void failed(Throwable cause) {
            end(true, requireNonNull(cause, "cause"));
        }

        @Override
        public void skipped() {
            end(false, null);
        }

        @Override
        public synchronized void detach() {
            if (timeout != null) {
                end(true, timeout);
            }
            thread = null;
        }

        private synchronized void end(boolean counted, @Nullable Throwable failure) {
            if (ended) {
                return;
            }
            ended = true;
            // The error handler and the next run must not find the engine's interrupt.
            if (timeout != null && Thread.currentThread().equals(thread)) {
                Thread.interrupted();
            }
            thread = null;
            close(this, counted || timeout != null, timeout != null ? timeout : failure);
        }
    }
}
