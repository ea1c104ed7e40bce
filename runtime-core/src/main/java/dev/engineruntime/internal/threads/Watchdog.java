package dev.engineruntime.internal.threads;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.loop.Breakdown;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.JobQueue;
import dev.engineruntime.internal.loop.Shortage;
import dev.engineruntime.internal.loop.StallWatch;
import dev.engineruntime.internal.loop.Workers;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Notices that the engine has stalled or is broken, and says so, with no help from the loop. */
public final class Watchdog {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);
    private static final String ALARM = "engine-alarm";
    private static final int LOOKS_PER_TIMEOUT = 8;

    private final Threads threads = new Threads();
    private final DecisionLoop loop;
    private final JobQueue jobs;
    private final Workers workers;
    private final Duration timeout;
    private final Consumer<String> listener;
    private boolean haltReported;
    private volatile @Nullable Stall stall;
    private volatile @Nullable Thread own;
    private volatile @Nullable Thread watched;

    /** The listener gets each reason, and an empty text when a stall is over. */
    public Watchdog(DecisionLoop loop, JobQueue jobs, Workers workers, Duration timeout, Consumer<String> listener) {
        this.loop = loop;
        this.jobs = jobs;
        this.workers = workers;
        this.timeout = timeout;
        this.listener = listener;
    }

    /** What is wrong right now. It never waits, and a stall ends the moment that the loop moves. */
    public @Nullable Breakdown breakdown() {
        Throwable cause = loop.haltedBy();
        if (cause != null) {
            String how = cause instanceof Stalled
                    ? "it did not finish a shutdown in time"
                    : "it met a " + cause.getClass().getName();
            return new Breakdown("The engine is broken, and supervises nothing any more: " + how, true);
        }
        Stall seen = stall;
        return seen != null && seen.lasts().getAsBoolean() ? seen.breakdown() : null;
    }

    /** Gives up on a loop that a shutdown cannot wait for. */
    public void haltLoop() {
        if (!loop.isHalted()) {
            loop.halt(new Stalled(watched));
        }
        LockSupport.unpark(watched);
        // Only on another thread, because the log may be what hangs.
        workers.tryStart(errand(this::reportHalt));
        unpark();
    }

    /** Logs a problem without waiting for the log. With no thread to be had, it is lost. */
    public void logError(String message, @Nullable Throwable cause) {
        workers.tryStart(
                errand(() -> log.error("{}", Text.oneLine(message), cause == null ? null : Throwables.forLog(cause))));
    }

    /** Whether all that was said has reached the listener and the log. */
    public boolean hasReportedAll() {
        return workers.unfinished().stream().noneMatch(job -> job.name().equals(ALARM));
    }

    void reportHalt() {
        Runnable announcement = announcement(requireNonNull(breakdown()).reason(), requireNonNull(loop.haltedBy()));
        // Whoever comes second waits for the first, so that a close does not end before the report is out.
        synchronized (this) {
            if (!haltReported) {
                haltReported = true;
                Shortage.outlast(announcement);
            }
        }
    }

    /** Starts the thread that watches the given one. */
    void watch(Thread deciding, BooleanSupplier isCurrent) {
        Thread thread = threads.daemon("engine-watchdog", () -> keepWatching(isCurrent));
        watched = deciding;
        own = thread;
        thread.start();
    }

    void unpark() {
        LockSupport.unpark(own);
    }

    private void keepWatching(BooleanSupplier isCurrent) {
        long interval =
                Math.min(TimeUnit.SECONDS.toNanos(1), Math.max(1_000_000, timeout.toNanos() / LOOKS_PER_TIMEOUT));
        AwakeStopwatch time = null;
        StallWatch watch = null;
        while (true) {
            try {
                time = time != null ? time : new AwakeStopwatch(interval);
                watch = watch != null ? watch : new StallWatch(loop, jobs);
                Thread.interrupted();
                LockSupport.parkNanos(interval);
                if (loop.isHalted() || !isCurrent.getAsBoolean()) {
                    return;
                }
                watch.look(time.elapsed());
                review(watch);
            } catch (OutOfMemoryError full) {
                Shortage.pause();
            }
        }
    }

    private void review(StallWatch watch) {
        boolean noDecision = watch.nanosWithoutDecision() >= timeout.toNanos();
        boolean stalled = noDecision || watch.nanosWithoutThread() >= timeout.toNanos();
        if (stalled && stall == null) {
            String reason = "The engine has stalled: it has " + (noDecision ? "made no decision" : "got no thread")
                    + " for " + Text.duration(timeout);
            Job job = errand(announcement(reason, new Stalled(watched)));
            stall = new Stall(
                    new Breakdown(reason, false), noDecision ? watch::hasMadeNoDecision : watch::hasGotNoThread);
            run(job);
        } else if (!stalled && stall != null) {
            Job job = errand(() -> {
                listener.accept("");
                log.warn("The engine has come out of its stall");
            });
            stall = null;
            run(job);
        }
    }

    private Runnable announcement(String reason, Throwable cause) {
        return () -> {
            try {
                listener.accept(reason);
            } finally {
                log.error("{}", reason, Throwables.forLog(cause));
            }
        };
    }

    private static Job errand(Runnable work) {
        return new Job(Job.Kind.ERRAND, ALARM, null, () -> Shortage.outlast(work));
    }

    // The log may be blocked too, so it gets a thread of its own if there is one.
    private void run(Job job) {
        if (!workers.tryStart(job) && job.work()) {
            job.prepareReport();
        }
    }

    private record Stall(Breakdown breakdown, BooleanSupplier lasts) {}

    /** Carries the stack of the loop's thread into the log. */
    private static final class Stalled extends Exception {

        Stalled(@Nullable Thread deciding) {
            super("This is where the thread engine-loop stands");
            setStackTrace(deciding == null ? new StackTraceElement[0] : deciding.getStackTrace());
        }
    }
}
