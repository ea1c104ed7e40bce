package dev.engineruntime.spring.internal.watch;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkRuns;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The counts of one work's runs, and those in progress. It is on the work's own path, so it does little. */
public final class RunLog implements WorkRuns {

    // Linked through the runs themselves, oldest first.
    private @Nullable OpenRun oldest;
    private @Nullable OpenRun newest;

    private long runs;
    private long failures;
    private int failuresInARow;
    private long lastRunAt;
    private long lastSuccessAt;
    private @Nullable Throwable lastFailure;

    /** The log behind what the work has returned, or {@code null}. */
    public static @Nullable RunLog of(BackgroundWork work) {
        return work.runs() instanceof RunLog log ? log : null;
    }

    @Override
    public Run begin() {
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

    public synchronized @Nullable OpenRun oldest() {
        return oldest;
    }

    /** Oldest first. */
    public synchronized List<OpenRun> inProgress() {
        List<OpenRun> open = new ArrayList<>();
        for (OpenRun run = oldest; run != null; run = run.newer) {
            open.add(run);
        }
        return open;
    }

    public synchronized Counts counts() {
        long lastBegun = newest == null ? lastRunAt : Math.max(lastRunAt, newest.beganAt);
        return new Counts(runs, failures, failuresInARow, instant(lastBegun), instant(lastSuccessAt), lastFailure);
    }

    /** What the last run threw, where the last {@code count} all failed. */
    synchronized @Nullable Throwable failureRepeated(int count) {
        return failuresInARow >= count ? lastFailure : null;
    }

    private synchronized void close(OpenRun run, boolean counted, @Nullable Throwable failure) {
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

        private final long began = System.nanoTime();
        private final long beganAt = System.currentTimeMillis();
        private volatile @Nullable Thread thread = Thread.currentThread();
        private volatile boolean ended;
        private volatile @Nullable TimeoutException timeout;

        private @Nullable OpenRun older;
        private @Nullable OpenRun newer;

        public Duration age() {
            return Duration.ofNanos(System.nanoTime() - began);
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
        public synchronized void leftThread() {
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
