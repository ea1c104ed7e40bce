package dev.engineruntime.internal.activation;

import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.model.StopSignal;
import dev.engineruntime.internal.time.SteppedClock;
import dev.engineruntime.internal.time.SystemClock;
import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One call of {@code ModuleContext.sleep}. On the system's clock it needs no other thread, and hardly any memory. */
final class ModuleSleep implements Runnable, BooleanSupplier {

    /** How often a sleeper polls when it cannot rely on being woken. */
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final StopSignal signal;
    private final Thread sleeper = Thread.currentThread();
    private volatile boolean rung;

    private ModuleSleep(StopSignal signal) {
        this.signal = signal;
    }

    /** Returns when the time is over, the signal is raised, or the thread is interrupted, whose flag it leaves set. */
    static void sleep(EngineClock clock, StopSignal signal, Duration duration) {
        long nanos = TimeUnit.NANOSECONDS.convert(duration);
        long began = clock.nanoTime();
        Thread thread = Thread.currentThread();
        Job job = null;
        ModuleSleep sleep = null;
        EngineClock.Scheduled alarm = null;
        long longestPark = LOOK_NANOS;
        try {
            signal.addSleeper(thread);
            if (clock instanceof SystemClock) {
                longestPark = Long.MAX_VALUE;
            } else {
                sleep = new ModuleSleep(signal);
                alarm = clock.schedule(duration, sleep);
                job = Job.current();
            }
        } catch (OutOfMemoryError | RejectedExecutionException shortage) {
            // With nobody to wake it, it polls.
        }
        if (job != null) {
            job.waitsUntil(sleep);
        }
        // A test clock wakes its sleepers one at a time, so they must not wake by themselves.
        boolean onlyByAlarm = alarm != null && clock instanceof SteppedClock;
        while (!signal.isRaised() && !thread.isInterrupted() && (sleep == null || !sleep.rung)) {
            long left = onlyByAlarm ? LOOK_NANOS : nanos - (clock.nanoTime() - began);
            if (left <= 0) {
                break;
            }
            LockSupport.parkNanos(Math.min(left, longestPark));
        }
        tidyUp(signal, job, alarm);
    }

    /** The clock's alarm. */
    @Override
    public void run() {
        rung = true;
        LockSupport.unpark(sleeper);
    }

    /** Whether it is over. */
    @Override
    public boolean getAsBoolean() {
        return rung || signal.isRaised();
    }

    private static void tidyUp(StopSignal signal, @Nullable Job job, EngineClock.@Nullable Scheduled alarm) {
        if (job != null) {
            job.waitsUntil(null);
        }
        signal.removeSleeper(Thread.currentThread());
        if (alarm != null) {
            alarm.cancel();
        }
    }
}
