package dev.engineruntime.internal.threads;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.internal.loop.Breakdown;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.JobQueue;
import dev.engineruntime.internal.loop.OutOfMemoryBackoff;
import dev.engineruntime.internal.loop.StallDetector;
import dev.engineruntime.internal.loop.Workers;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import java.time.Duration;
import java.util.Objects;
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

    private final EngineThreadFactory threads = new EngineThreadFactory();
    private final DecisionLoop loop;
    private final JobQueue jobs;
    private final Workers workers;
    private final Duration timeout;
    private final Consumer<String> listener;

    @GuardedBy("this")
    private boolean haltReported;

    private final Breakdown noDecision;
    private final Breakdown noThread;
    private volatile @Nullable StallDetector stallWatch;

    /** The stall that the listener was last told of. Only the watchdog's thread uses it. */
    private @Nullable Breakdown announced;

    private volatile @Nullable Thread own;
    private volatile @Nullable Thread watched;

    /** The listener gets each reason, and an empty text when a stall is over. */
    public Watchdog(DecisionLoop loop, JobQueue jobs, Workers workers, Duration timeout, Consumer<String> listener) {
        this.loop = loop;
        this.jobs = jobs;
        this.workers = workers;
        this.timeout = timeout;
        this.listener = listener;
        this.noDecision =
                new Breakdown("The engine has stalled: it has made no decision for " + Text.duration(timeout), false);
        this.noThread =
                new Breakdown("The engine has stalled: it has got no thread for " + Text.duration(timeout), false);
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
        return presentStall();
    }

    /** Gives up on a loop that a shutdown cannot wait for. */
    public void haltLoop() {
        if (!loop.isHalted()) {
            loop.halt(new Stalled(watched));
        }
        LockSupport.unpark(watched);
        // Reported on another thread, because a blocked logger may be the reason that the loop hangs.
        workers.tryStart(internalJob(this::reportHalt));
        unpark();
    }

    /** Logs a problem without waiting for the log. With no thread to be had, it is lost. */
    public void logError(String message, @Nullable Throwable cause) {
        workers.tryStart(internalJob(
                () -> log.error("{}", Text.oneLine(message), cause == null ? null : Throwables.forLog(cause))));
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
                OutOfMemoryBackoff.retryUntilDone(announcement);
            }
        }
    }

    /** Starts the thread that watches the given one. */
    void watch(Thread deciding, BooleanSupplier isCurrent) {
        StallDetector watch = new StallDetector(loop, jobs);
        Thread thread = threads.daemon("engine-watchdog", () -> keepWatching(watch, isCurrent));
        stallWatch = watch;
        watched = deciding;
        own = thread;
        thread.start();
    }

    void unpark() {
        LockSupport.unpark(own);
    }

    private void keepWatching(StallDetector watch, BooleanSupplier isCurrent) {
        long interval =
                Math.min(TimeUnit.SECONDS.toNanos(1), Math.max(1_000_000, timeout.toNanos() / LOOKS_PER_TIMEOUT));
        while (!loop.isHalted() && isCurrent.getAsBoolean()) {
            try {
                watch.look(RunningTime.nanoTime());
                announceChange();
                Thread.interrupted();
                LockSupport.parkNanos(interval);
            } catch (OutOfMemoryError full) {
                OutOfMemoryBackoff.pause();
            }
        }
    }

    private @Nullable Breakdown presentStall() {
        StallDetector watch = stallWatch;
        if (watch == null) {
            return null;
        }
        if (watch.hasMadeNoDecisionFor(timeout.toNanos())) {
            return noDecision;
        }
        return watch.hasGotNoThreadFor(timeout.toNanos()) ? noThread : null;
    }

    private void announceChange() {
        Breakdown stall = presentStall();
        if (!Objects.equals(stall, announced)) {
            Job job = internalJob(
                    stall != null
                            ? announcement(stall.reason(), new Stalled(watched))
                            : () -> {
                                listener.accept("");
                                log.warn("The engine has come out of its stall");
                            });
            announced = stall;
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

    private static Job internalJob(Runnable work) {
        return new Job(Job.Kind.INTERNAL, ALARM, null, () -> OutOfMemoryBackoff.retryUntilDone(work));
    }

    // The log may be blocked too, so it gets a thread of its own if there is one.
    private void run(Job job) {
        if (!workers.tryStart(job) && job.work()) {
            job.prepareReport();
        }
    }

    /** Carries the stack of the loop's thread into the log. */
    private static final class Stalled extends Exception {

        Stalled(@Nullable Thread deciding) {
            super("This is where the thread engine-loop stands");
            setStackTrace(deciding == null ? new StackTraceElement[0] : deciding.getStackTrace());
        }
    }
}
