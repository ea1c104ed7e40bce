package dev.engineruntime.spring.internal.work.scheduled;

import dev.engineruntime.spring.internal.access.Mocks;
import dev.engineruntime.spring.internal.access.ObjectFields;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ScheduledFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.Trigger;
import org.springframework.scheduling.TriggerContext;
import org.springframework.scheduling.config.Task;

/** Stands between Spring's registrar and the real scheduler, and keeps each schedule that passes. */
final class WatchingScheduler implements TaskScheduler {

    /** Set during a call on the real scheduler, which may delegate to a second watcher. That one must not watch. */
    private static final ThreadLocal<@Nullable Boolean> SCHEDULING = new ThreadLocal<>();

    private final TaskScheduler original;
    private final Function<Runnable, TaskScheduler> choice;
    private final ScheduledJobs jobs;
    private final boolean agentWrapsTasks;

    WatchingScheduler(TaskScheduler original, Function<Runnable, TaskScheduler> choice, ScheduledJobs jobs) {
        this.original = original;
        this.choice = choice;
        this.jobs = jobs;
        this.agentWrapsTasks = probeForAgent();
    }

    /** Makes a call on a real scheduler. */
    static <T extends @Nullable Object> T unwatched(Supplier<T> call) {
        SCHEDULING.set(true);
        try {
            return call.get();
        } finally {
            SCHEDULING.remove();
        }
    }

    @Override
    public Clock getClock() {
        return original.getClock();
    }

    @Override
    public @Nullable ScheduledFuture<?> schedule(Runnable task, Trigger trigger) {
        if (trigger instanceof ProbeTrigger probe) {
            probe.received = task;
            return null;
        }
        return watched(task, new Timing.ByTrigger(trigger), (scheduler, run) -> scheduler.schedule(run, trigger));
    }

    @Override
    public ScheduledFuture<?> schedule(Runnable task, Instant startTime) {
        // A one-off task that the application submits itself is not a job. Only those that Spring wraps in a Task are.
        if (withoutAgent(task).getClass().getEnclosingClass() != Task.class) {
            return choice.apply(task).schedule(task, startTime);
        }
        return present(watched(task, new Timing.Once(), (scheduler, run) -> scheduler.schedule(run, startTime)));
    }

    @Override
    public ScheduledFuture<?> scheduleAtFixedRate(Runnable task, Instant startTime, Duration period) {
        return present(watched(
                task,
                new Timing.FixedRate(period),
                (scheduler, run) -> scheduler.scheduleAtFixedRate(run, startTime, period)));
    }

    @Override
    public ScheduledFuture<?> scheduleAtFixedRate(Runnable task, Duration period) {
        return present(watched(
                task, new Timing.FixedRate(period), (scheduler, run) -> scheduler.scheduleAtFixedRate(run, period)));
    }

    @Override
    public ScheduledFuture<?> scheduleWithFixedDelay(Runnable task, Instant startTime, Duration delay) {
        return present(watched(
                task,
                new Timing.FixedDelay(delay),
                (scheduler, run) -> scheduler.scheduleWithFixedDelay(run, startTime, delay)));
    }

    @Override
    public ScheduledFuture<?> scheduleWithFixedDelay(Runnable task, Duration delay) {
        return present(watched(
                task, new Timing.FixedDelay(delay), (scheduler, run) -> scheduler.scheduleWithFixedDelay(run, delay)));
    }

    // A mock of a scheduler returns null, and Spring accepts that.
    @SuppressWarnings("NullAway")
    private static ScheduledFuture<?> present(@Nullable ScheduledFuture<?> future) {
        return future;
    }

    private @Nullable ScheduledFuture<?> watched(Runnable task, Timing timing, Schedule.Call call) {
        TaskScheduler scheduler = choice.apply(task);
        ScheduledJob job = SCHEDULING.get() == null && !Mocks.isMock(scheduler) ? jobs.jobOf(withoutAgent(task)) : null;
        return job == null
                ? call.make(scheduler, task)
                : new Schedule(job, scheduler, task, timing, agentWrapsTasks || SchedulerAgent.WRAPS_TASKS).begin(call);
    }

    private Runnable withoutAgent(Runnable task) {
        return agentWrapsTasks
                ? ObjectFields.partsOf(task).stream()
                        .filter(Runnable.class::isInstance)
                        .map(Runnable.class::cast)
                        .findFirst()
                        .orElse(task)
                : task;
    }

    /** Whether an agent wraps the tasks given to this class, as one that instruments every scheduler does. */
    @SuppressWarnings({"FutureReturnValueIgnored", "ReferenceEquality"}) // Nothing is scheduled.
    private boolean probeForAgent() {
        Runnable probe = () -> {};
        ProbeTrigger trigger = new ProbeTrigger();
        schedule(probe, trigger);
        return trigger.received != probe;
    }

    private static final class ProbeTrigger implements Trigger {
        @Nullable
        Runnable received;

        @Override
        public @Nullable Instant nextExecution(TriggerContext context) {
            return null;
        }
    }
}
