package dev.engineruntime.spring.internal.work.scheduled;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Delayed;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.scheduling.SchedulingAwareRunnable;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.concurrent.SimpleAsyncTaskScheduler;

/**
 * One schedule of a job, and the future that Spring holds for it. A pause cancels the scheduler's own future and a
 * resume gets a new one, which works with any scheduler, and which Spring does not notice.
 */
final class Schedule implements ScheduledFuture<Object> {

    private final TaskScheduler scheduler;
    private final Runnable task;
    private final Timing timing;
    private final Runnable handedOver;
    private volatile ScheduledJob job;
    private volatile @Nullable ScheduledFuture<?> future;
    private volatile boolean begun;
    private volatile boolean cancelled;

    /** When the next run would have been, while it is paused. */
    private volatile @Nullable Instant pausedBefore;

    Schedule(ScheduledJob job, TaskScheduler scheduler, Runnable task, Timing timing, boolean wrappedByAgent) {
        this.job = job;
        this.scheduler = scheduler;
        this.task = task;
        this.timing = timing;
        // Any other scheduler may look inside the task, as ShedLock's does to find the lock, so it gets the original.
        // An agent names its spans after the class that a scheduler is given, so its wrapper must stay outermost too.
        boolean springs = scheduler.getClass().getPackageName().equals(SimpleAsyncTaskScheduler.class.getPackageName())
                && !AopUtils.isAopProxy(scheduler);
        this.handedOver = springs && !wrappedByAgent ? new Watched(false) : task;
    }

    /** Makes the application's own call, and returns what the application is to hold. */
    @Nullable
    ScheduledFuture<?> begin(Call call) {
        job.add(this);
        try {
            future = WatchingScheduler.unwatched(() -> call.make(scheduler, handedOver));
        } finally {
            begun = true;
        }
        boolean scheduled = future != null;
        job.pauseIfPaused(this);
        return scheduled ? this : null;
    }

    void moveTo(ScheduledJob other) {
        job = other;
    }

    Timing timing() {
        return timing;
    }

    boolean isWrapped() {
        return !handedOver.equals(task);
    }

    /** Identifies the pool that its runs share with other jobs, or is {@code null} if each run gets its own thread. */
    @Nullable
    Object pool() {
        return scheduler instanceof SimpleAsyncTaskScheduler && !(timing instanceof Timing.FixedDelay)
                ? null
                : scheduler;
    }

    boolean isPaused() {
        return pausedBefore != null && !cancelled;
    }

    /** Whether it was cancelled, or has ended without an exception. */
    boolean isOver() {
        return cancelled || (begun && !isPaused() && isDone() && failure() == null);
    }

    /** Whether its future was cancelled by the scheduler, and not by the application or the engine. */
    boolean wasDropped() {
        return !cancelled && isCancelled();
    }

    /** The time until its next run: negative if that is overdue or in progress, and {@code null} if there is none. */
    @Nullable
    Duration untilNextRun() {
        ScheduledFuture<?> present = future;
        return present == null || present.isDone() ? null : Duration.ofNanos(present.getDelay(TimeUnit.NANOSECONDS));
    }

    /** What has ended a schedule that was meant to go on. */
    @Nullable
    Throwable failure() {
        ScheduledFuture<?> present = future;
        if (present == null || cancelled || timing instanceof Timing.Once || !present.isDone()) {
            return null;
        }
        try {
            present.get(0, TimeUnit.NANOSECONDS);
        } catch (ExecutionException thrown) {
            return requireNonNullElse(thrown.getCause(), thrown);
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        } catch (CancellationException | TimeoutException noFailure) {
            // It was cancelled, or goes on after all.
        }
        return null;
    }

    synchronized void pause() {
        ScheduledFuture<?> present = future;
        if (present == null || isPaused() || isOver()) {
            return;
        }
        Duration left = Duration.ofNanos(present.getDelay(TimeUnit.NANOSECONDS));
        // A single run that is due may have begun, and must not come twice.
        if (!(timing instanceof Timing.Once) || left.compareTo(Duration.ZERO) > 0) {
            pausedBefore = scheduler.getClock().instant().plus(left);
            future = null;
            present.cancel(false);
        }
    }

    /** Takes up a schedule that is paused, or that an exception has ended. */
    synchronized void resume() {
        if (failure() != null) {
            pause();
        }
        Instant due = pausedBefore;
        if (due != null && !cancelled) {
            future = WatchingScheduler.unwatched(() -> timing.resume(
                    scheduler, handedOver, due, scheduler.getClock().instant()));
            pausedBefore = null;
        }
    }

    ScheduledFuture<?> runNow() {
        Runnable once = isWrapped() ? new Watched(true) : task;
        return WatchingScheduler.unwatched(
                () -> scheduler.schedule(once, scheduler.getClock().instant()));
    }

    @Override
    public synchronized boolean cancel(boolean mayInterruptIfRunning) {
        boolean wasPaused = isPaused();
        cancelled = true;
        ScheduledFuture<?> present = future;
        return present == null ? wasPaused : present.cancel(mayInterruptIfRunning);
    }

    @Override
    public boolean isCancelled() {
        ScheduledFuture<?> present = future;
        return present == null ? cancelled : present.isCancelled();
    }

    @Override
    public boolean isDone() {
        ScheduledFuture<?> present = future;
        return present == null ? !isPaused() : present.isDone();
    }

    @Override
    public Object get() throws InterruptedException, ExecutionException {
        return presentFuture().get();
    }

    @Override
    public Object get(long timeout, TimeUnit unit) throws InterruptedException, ExecutionException, TimeoutException {
        return presentFuture().get(timeout, unit);
    }

    @Override
    public long getDelay(TimeUnit unit) {
        ScheduledFuture<?> present = future;
        return present == null ? 0 : present.getDelay(unit);
    }

    @Override
    public int compareTo(Delayed other) {
        return equals(other) ? 0 : Long.compare(getDelay(TimeUnit.NANOSECONDS), other.getDelay(TimeUnit.NANOSECONDS));
    }

    private ScheduledFuture<?> presentFuture() {
        ScheduledFuture<?> present = future;
        if (present == null) {
            throw new CancellationException("The job is paused or over");
        }
        return present;
    }

    /** A call of one of a scheduler's methods. */
    interface Call {

        @Nullable
        ScheduledFuture<?> make(TaskScheduler scheduler, Runnable task);
    }

    /** Wraps the task to record its runs. Only Spring's own schedulers are given this wrapper. */
    private final class Watched implements SchedulingAwareRunnable {

        private final boolean triggered;

        Watched(boolean triggered) {
            this.triggered = triggered;
        }

        @Override
        public void run() {
            Turn turn = job.beginTurn(triggered);
            if (turn == null) {
                return;
            }
            try {
                task.run();
            } catch (Throwable thrown) {
                turn.end(thrown);
                throw thrown;
            }
            turn.end(null);
        }

        @Override
        public boolean isLongLived() {
            return task instanceof SchedulingAwareRunnable aware && aware.isLongLived();
        }

        @Override
        public @Nullable String getQualifier() {
            return task instanceof SchedulingAwareRunnable aware ? aware.getQualifier() : null;
        }

        @Override
        public String toString() {
            return task.toString();
        }
    }
}
