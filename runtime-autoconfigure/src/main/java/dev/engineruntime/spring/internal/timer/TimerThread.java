package dev.engineruntime.spring.internal.timer;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.internal.text.Throwables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs tasks later or repeatedly, one at a time, on a daemon thread that lives for as long as it has a timer. Delays are
 * in {@linkplain RunningTime running time}. A task that may block needs an instance of its own.
 *
 * <p>Nothing but a cancellation ends a repeat. Between tasks the thread allocates nothing, and a task that runs out of
 * memory or threads is tried again soon. Anything else that a task throws is logged once.
 */
public final class TimerThread {
    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);
    private static final Duration NEVER = Duration.ofDays(36_500);
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    // A catch clause looks its class up when something is first thrown, and with a full heap that fails too.
    @SuppressWarnings("UnusedVariable")
    private static final List<Class<?>> LOADED_EARLY = List.of(OutOfMemoryError.class, Throwable.class);

    private final String name;

    // A list, because a tree or a queue of futures would allocate for each repeat.
    @GuardedBy("this")
    private final List<Timer> timers = new ArrayList<>();

    private volatile @Nullable Thread thread;

    public TimerThread(String name) {
        this.name = name;
    }

    /** A thread that has not started, and inherits nothing from the calling one. */
    public static Thread daemon(String name, Runnable task) {
        Thread thread = new Thread(null, task, name, 0, false);
        thread.setDaemon(true);
        return thread;
    }

    public Timer after(Duration delay, Runnable task) {
        return add(new Timer(delay, null, () -> {
            task.run();
            return null;
        }));
    }

    /** The interval lies between the end of one call and the beginning of the next. */
    public Timer every(Duration interval, Runnable task) {
        return repeat(interval, () -> {
            task.run();
            return interval;
        });
    }

    /** A timer that runs only after {@link Timer#runSoon}, and keeps the thread ready for that. */
    public Timer onRequest(Runnable task) {
        return every(NEVER, task);
    }

    /**
     * Repeats a task that returns the delay until its next call, or {@code null} for no more.
     *
     * @param delay before the first call, and after one that has thrown
     */
    public Timer repeat(Duration delay, Supplier<@Nullable Duration> task) {
        return add(new Timer(delay, delay, task));
    }

    /** Cancels every timer, so that the thread ends after its present task. */
    public synchronized void cancelAll() {
        timers.clear();
        LockSupport.unpark(thread);
    }

    private synchronized Timer add(Timer timer) {
        if (thread == null) {
            Thread fresh = daemon(name, this::runTimers);
            fresh.start();
            thread = fresh;
        }
        timers.add(timer);
        LockSupport.unpark(thread);
        return timer;
    }

    private void runTimers() {
        RunningTime.retain();
        // The first call of a method can need memory, so these are made while there is some.
        Thread.interrupted();
        LockSupport.parkNanos(0);
        for (Timer next = earliestOrLeave(); next != null; next = earliestOrLeave()) {
            long wait = next.due - RunningTime.nanoTime();
            Thread.interrupted();
            if (wait > 0) {
                LockSupport.parkNanos(wait);
            } else {
                next.fire();
            }
        }
        RunningTime.release();
    }

    private synchronized @Nullable Timer earliestOrLeave() {
        Timer earliest = null;
        for (int i = 0; i < timers.size(); i++) {
            earliest = earliest == null || timers.get(i).due - earliest.due < 0 ? timers.get(i) : earliest;
        }
        if (earliest == null) {
            thread = null;
        }
        return earliest;
    }

    /** One task and its next call. */
    public final class Timer {
        private final Supplier<@Nullable Duration> task;
        private final @Nullable Duration delayAfterFault;
        private volatile long due;
        private boolean faultLogged;

        private Timer(Duration delay, @Nullable Duration delayAfterFault, Supplier<@Nullable Duration> task) {
            this.task = task;
            this.delayAfterFault = delayAfterFault;
            this.due = RunningTime.nanoTime() + delay.toNanos();
        }

        /** Brings the next call forward to now. If a call is in progress, another follows it. */
        public void runSoon() {
            dueWithin(0);
            LockSupport.unpark(thread);
        }

        /** A call in progress goes on. */
        public void cancel() {
            synchronized (TimerThread.this) {
                timers.remove(this);
            }
            LockSupport.unpark(thread);
        }

        private synchronized void dueWithin(long nanos) {
            long latest = RunningTime.nanoTime() + nanos;
            due = latest - due < 0 ? latest : due;
        }

        private void fire() {
            synchronized (this) {
                due = RunningTime.nanoTime() + NEVER.toNanos();
            }
            Duration next = delayAfterFault;
            try {
                next = task.get();
            } catch (Throwable fault) {
                if (fault instanceof OutOfMemoryError) {
                    dueWithin(RETRY_NANOS);
                    return;
                }
                logOnce(fault);
            }
            if (next == null) {
                cancel();
            } else {
                dueWithin(next.toNanos());
            }
        }

        private void logOnce(Throwable fault) {
            try {
                if (!faultLogged) {
                    faultLogged = true;
                    log.warn("A task of {} failed. The application is not affected.", name, Throwables.forLog(fault));
                }
            } catch (Throwable unloggable) {
                // The other timers matter more than this line.
            }
        }
    }
}
