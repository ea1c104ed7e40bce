package dev.engineruntime.spring.internal.adopt;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.host.HostedModule;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.timer.TimerThread;
import dev.engineruntime.spring.internal.watch.Custody;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.RunLog;
import dev.engineruntime.spring.internal.watch.SharesThreads;
import dev.engineruntime.spring.internal.watch.WatchedWork;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Supervises the runs in progress while adopted work stops. One that passes its {@code run-timeout} is interrupted. A
 * healthy one prolongs the stop, up to that timeout or, without one, up to {@code slow-after}.
 */
final class RunsAtStop {

    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final WatchedWork entry;
    private final HostedModule.Context context;
    private final @Nullable RunLog runs;
    private volatile boolean stopReturned;
    private TimerThread.@Nullable Timer duringStop;

    @GuardedBy("this")
    private long runsEnded;

    RunsAtStop(WatchedWork entry, HostedModule.Context context) {
        this.entry = entry;
        this.context = context;
        this.runs = entry.runs();
        runsEnded = runs == null ? 0 : runs.counts().runs();
        // A job's runs are checked only after its pause, or an overdue run would follow the interrupted one.
        if (!isJob() && (runs != null || entry.work() instanceof Listening)) {
            duringStop =
                    new TimerThread("engine-" + entry.id() + "-runs").every(Duration.ofNanos(LOOK_NANOS), this::look);
        }
    }

    /** Waits until the runs have ended. It ignores interrupts, so that a run which hangs leaves the module stuck. */
    void await() {
        stopReturned = true;
        if (duringStop != null) {
            duringStop.cancel();
        }
        boolean interrupted = false;
        try {
            while (look()) {
                tellWhetherStuck(entry.custody() == Custody.STUCK);
                interrupted |= Thread.interrupted();
                LockSupport.parkNanos(LOOK_NANOS);
            }
        } finally {
            tellWhetherStuck(false);
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns whether a run is still to be waited for. A job's healthy run is not: it finishes by itself. */
    private synchronized boolean look() {
        if (runs == null) {
            if (isFinishing()) {
                context.prolongStop();
            }
            return false;
        }
        Duration timeout = context.runTimeout();
        Duration allowed = timeout != null ? timeout : entry.patience().slowAfter();
        long ended = runs.counts().runs();
        // The rest of a batch may be many short runs, with none in progress at the moment of a look.
        boolean progressing = ended != runsEnded;
        runsEnded = ended;
        boolean waiting = false;
        boolean overdue = false;
        for (RunLog.OpenRun run : runs.inProgress()) {
            if (run.age().compareTo(allowed) < 0) {
                progressing = true;
            } else if (timeout != null) {
                run.timeOut(RunTimeout.message(timeout));
            }
            overdue |= run.isTimedOut();
            waiting |= run.isTimedOut() || !isJob();
        }
        if ((progressing || (!overdue && isFinishing())) && !isJob()) {
            context.prolongStop();
        }
        return waiting;
    }

    private void tellWhetherStuck(boolean stuck) {
        if (entry.work() instanceof SharesThreads job) {
            job.runIsStuck(stuck);
        }
    }

    private boolean isFinishing() {
        return !stopReturned && entry.work() instanceof Listening listener && listener.isFinishing();
    }

    private boolean isJob() {
        return entry.work() instanceof BackgroundWork.Job;
    }
}
