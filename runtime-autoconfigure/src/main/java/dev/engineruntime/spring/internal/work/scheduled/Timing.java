package dev.engineruntime.spring.internal.work.scheduled;

import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.concurrent.ScheduledFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.Trigger;
import org.springframework.scheduling.support.CronTrigger;
import org.springframework.scheduling.support.SimpleTriggerContext;

/** When a task runs, and how it is scheduled again after a pause. Missed repeats are not made up for. */
sealed interface Timing {

    String text();

    /**
     * Schedules the task anew.
     *
     * @param due when its next run would have been, which may be past
     */
    @Nullable
    ScheduledFuture<?> resume(TaskScheduler scheduler, Runnable task, Instant due, Instant now);

    /** After a pause, it runs at the times at which it would have run anyway. */
    record FixedRate(Duration period) implements Timing {

        @Override
        public String text() {
            return "Every " + span(period);
        }

        @Override
        public ScheduledFuture<?> resume(TaskScheduler scheduler, Runnable task, Instant due, Instant now) {
            long missed = due.isAfter(now) ? 0 : Duration.between(due, now).dividedBy(period) + 1;
            return scheduler.scheduleAtFixedRate(task, due.plus(period.multipliedBy(missed)), period);
        }
    }

    /** Never runs sooner after the last run than its delay. */
    record FixedDelay(Duration delay) implements Timing {

        @Override
        public String text() {
            return span(delay) + " after each run";
        }

        @Override
        public ScheduledFuture<?> resume(TaskScheduler scheduler, Runnable task, Instant due, Instant now) {
            return scheduler.scheduleWithFixedDelay(task, due.isAfter(now) ? due : now.plus(delay), delay);
        }
    }

    /** A pause postpones its one run, and does not drop it. */
    record Once() implements Timing {

        @Override
        public String text() {
            return "Once";
        }

        @Override
        public ScheduledFuture<?> resume(TaskScheduler scheduler, Runnable task, Instant due, Instant now) {
            return scheduler.schedule(task, due);
        }
    }

    /** A cron expression or a custom trigger. After a missed run, the trigger is told that one has just ended. */
    record ByTrigger(Trigger trigger) implements Timing {

        @Override
        public String text() {
            return trigger instanceof CronTrigger cron ? "Cron " + cron.getExpression() : "By a trigger";
        }

        @Override
        public @Nullable ScheduledFuture<?> resume(TaskScheduler scheduler, Runnable task, Instant due, Instant now) {
            return scheduler.schedule(task, context -> {
                if (context.lastScheduledExecution() != null) {
                    return trigger.nextExecution(context);
                }
                SimpleTriggerContext justRan = new SimpleTriggerContext(context.getClock());
                justRan.update(now, now, now);
                return due.isAfter(now) ? due : trigger.nextExecution(justRan);
            });
        }
    }

    private static String span(Duration time) {
        return time.toMillis() < 1000
                ? Text.duration(time)
                : time.toString().substring(2).toLowerCase(Locale.ROOT);
    }
}
