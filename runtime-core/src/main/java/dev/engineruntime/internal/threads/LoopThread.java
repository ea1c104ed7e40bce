package dev.engineruntime.internal.threads;

import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.JobQueue;
import dev.engineruntime.internal.loop.OutOfMemoryBackoff;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The one thread that decides and keeps time. From the runtime's first start until its close it never ends, so that no
 * lack of threads can stop supervision. Before and after, it exists only while there is something to decide.
 */
public final class LoopThread {

    private static final long LONGEST_PARK_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long RETRY_JOBS_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
    private static final long DELIVERY_DELAY_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    private final EngineThreadFactory threads = new EngineThreadFactory();
    private final DecisionLoop loop;
    private final JobQueue jobs;
    private final ClockAlarm alarm;
    private final Watchdog watchdog;
    private final BooleanSupplier mustStay;
    private final BooleanSupplier hasModules;
    private final BooleanSupplier hasArrivals;
    private final Runnable reportHalt;
    private volatile @Nullable Thread thread;
    private volatile boolean parked;

    /** False from the moment that the thread may be leaving, so that whoever posts then takes the lock. */
    private volatile boolean takesMessages;

    private @Nullable HeapCanary heapCanary;

    private long deliveredAt;

    /**
     * Drives the loop from now on.
     *
     * @param mustStay is asked between decisions, whether the runtime is between its first start and its close
     * @param hasModules whether anything would be lost if a full heap broke the engine
     */
    public LoopThread(
            DecisionLoop loop,
            JobQueue jobs,
            EngineClock clock,
            Watchdog watchdog,
            BooleanSupplier mustStay,
            BooleanSupplier hasModules) {
        this.hasModules = hasModules;
        this.loop = loop;
        this.jobs = jobs;
        this.alarm = new ClockAlarm(loop, clock);
        this.watchdog = watchdog;
        this.mustStay = mustStay;
        this.hasArrivals = loop::hasArrivals;
        this.reportHalt = watchdog::reportHalt;
        OutOfMemoryBackoff.prepare();
        loop.wakeWith(this::wake);
    }

    /** Whether it has nothing to do until a message comes or time passes. */
    boolean isQuiescent() {
        return loop.isHalted() || (!loop.hasArrivals() && (parked || thread == null));
    }

    private void wake() {
        if (!takesMessages) {
            start();
        }
        if (parked) {
            LockSupport.unpark(thread);
        }
    }

    private synchronized void start() {
        if (thread == null) {
            Thread deciding = threads.daemon("engine-loop", this::run);
            thread = deciding;
            boolean started = false;
            try {
                watchdog.watch(deciding, () -> deciding.equals(thread));
                deciding.start();
                started = true;
                takesMessages = true;
            } finally {
                if (!started) {
                    thread = null;
                }
            }
        }
    }

    private void run() {
        boolean needed = true;
        while (needed && !loop.isHalted()) {
            try {
                needed = turn();
            } catch (OutOfMemoryError full) {
                OutOfMemoryBackoff.pause();
            } catch (Throwable defect) {
                loop.halt(defect);
            }
        }
        if (loop.isHalted()) {
            try {
                // The log should have the events that led here.
                jobs.dispatchDeliveries();
            } catch (RuntimeException | Error sameDefect) {
                // Handing out threads may be what broke, and the report below needs none.
            }
            OutOfMemoryBackoff.retryUntilDone(reportHalt);
        }
    }

    /** Does the next thing that there is to do, and says whether the thread is still needed. */
    private boolean turn() {
        jobs.dispatch();
        loop.runEffects();
        if (System.nanoTime() - deliveredAt > DELIVERY_DELAY_NANOS) {
            deliver();
        }
        if (!loop.prepareNext()) {
            return SpinWait.until(hasArrivals) || parkOrLeave();
        }
        if (heapCanary == null && hasModules.getAsBoolean()) {
            heapCanary = new HeapCanary();
        }
        if (heapCanary != null && heapCanary.renewAndAskForDelay()) {
            OutOfMemoryBackoff.pause();
        } else {
            loop.decideNext();
        }
        return true;
    }

    private void deliver() {
        jobs.dispatchDeliveries();
        deliveredAt = System.nanoTime();
    }

    private boolean parkOrLeave() {
        deliver();
        if (jobs.isEmpty() && !mustStay.getAsBoolean()) {
            alarm.cancel();
            return !tryToLeave();
        }
        long nanos = Math.min(alarm.setForNextTimer(), jobs.isEmpty() ? LONGEST_PARK_NANOS : RETRY_JOBS_NANOS);
        Thread.interrupted();
        parked = true;
        if (!loop.hasArrivals()) {
            LockSupport.parkNanos(nanos);
        }
        parked = false;
        return true;
    }

    private synchronized boolean tryToLeave() {
        takesMessages = false;
        if (loop.hasArrivals()) {
            takesMessages = true;
            return false;
        }
        thread = null;
        watchdog.unpark();
        return true;
    }
}
