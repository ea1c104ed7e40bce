package dev.engineruntime.spring.internal.work.quartz;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.watch.RunLog;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quartz.CronTrigger;
import org.quartz.JobExecutionException;
import org.quartz.SchedulerException;
import org.quartz.SimpleTrigger;
import org.quartz.Trigger;

/**
 * All jobs of one class. Quartz's pause is kept in its store and shared by a cluster, so it is never used: a restart
 * only interrupts what has timed out, and resets triggers that are in {@code ERROR}.
 */
final class QuartzJob implements BackgroundWork.Job {

    /** The prefix of the name that Quartz gives the trigger of a {@code triggerJob} call. */
    private static final String MANUAL_TRIGGER = "MT_";

    private final String id;
    private final Class<?> type;
    private final WatchedScheduler owner;
    private final RunLog runs = new RunLog();
    private final Map<Thread, WorkRuns.Run> open = new ConcurrentHashMap<>(2);
    private final Object triggering = new Object();
    private volatile Instant lastActive = Instant.EPOCH;
    private volatile @Nullable Instant nextAfterLastRun;

    @GuardedBy("this")
    private @Nullable Instant overdueSince;

    QuartzJob(String id, Class<?> type, WatchedScheduler owner) {
        this.id = id;
        this.type = type;
        this.owner = owner;
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public String kind() {
        return QuartzJobs.KIND;
    }

    @Override
    public String description() {
        List<String> schedules = triggers(owner.stored())
                .map(stored -> scheduleOf(stored.trigger()))
                .distinct()
                .toList();
        return type.getName() + (schedules.isEmpty() ? "" : ": " + Text.some(schedules));
    }

    @Override
    public WorkRuns runs() {
        return runs;
    }

    @Override
    public boolean canPause() {
        return false;
    }

    @Override
    public WorkCondition condition() {
        // Drop runs whose end was missed: once a job listener has thrown, Quartz does not call the later ones.
        open.entrySet().removeIf(run -> !PrivateMember.QUARTZ_RUN.mayBeRunningOn(run.getKey()) && skip(run.getValue()));
        StoredJobs stored = owner.stored();
        SchedulerException error = stored.error();
        if (error != null) {
            return WorkCondition.degraded("Quartz's store cannot be read: " + Throwables.describe(error));
        }
        Optional<Trigger> broken = in(stored, Trigger.TriggerState.ERROR).findFirst();
        if (broken.isPresent()) {
            return WorkCondition.dead(
                    "A trigger is in the state ERROR",
                    owner.instantiationError(broken.get().getJobKey().toString()));
        }
        if (open.isEmpty() && isIdleScheduler()) {
            return WorkCondition.off("Its scheduler has not been started, or is on standby");
        }
        return conditionOfTheSchedule(stored);
    }

    private WorkCondition conditionOfTheSchedule(StoredJobs stored) {
        // A BLOCKED trigger with no run in progress will never be released, so it counts as due.
        Stream<Trigger> orphaned =
                (open.isEmpty() && !owner.isClustered()) ? in(stored, Trigger.TriggerState.BLOCKED) : Stream.empty();
        Optional<Instant> next = Stream.concat(in(stored, Trigger.TriggerState.NORMAL), orphaned)
                .map(Trigger::getNextFireTime)
                .filter(Objects::nonNull)
                .map(Date::toInstant)
                .min(Comparator.naturalOrder());
        if (next.isEmpty()
                && open.isEmpty()
                && !stored.partial()
                && in(stored, Trigger.TriggerState.BLOCKED).findAny().isEmpty()) {
            return WorkCondition.off(
                    in(stored, Trigger.TriggerState.PAUSED).findAny().isPresent()
                            ? "Its triggers are paused"
                            : "It has no further run");
        }
        WorkCondition scheduled = next.isEmpty() && open.isEmpty() && stored.partial()
                ? WorkCondition.unknown(
                        "Its triggers are not read, because the store has more than " + StoredJobs.MOST_KEYS + " jobs")
                : WorkCondition.ok(
                        stored.partial()
                                ? "Only the triggers of the first " + StoredJobs.MOST_KEYS + " jobs are read"
                                : null);
        return scheduled
                .withNextRunAt(
                        lastActive.isAfter(stored.at()) && nextAfterLastRun != null
                                ? nextAfterLastRun
                                : next.orElse(null))
                .withOverdueSince(overdueSince(
                        next.filter(due -> due.isBefore(stored.at())).orElse(null)))
                .withBlockedBy(owner.longestRunningBut(this));
    }

    @Override
    public void stop() {
        // Pausing it in Quartz would pause it on every node of a cluster.
    }

    @Override
    public void start() throws SchedulerException {
        for (Trigger broken : in(owner.storedNow(), Trigger.TriggerState.ERROR).toList()) {
            owner.scheduler.resetTriggerFromErrorState(broken.getKey());
        }
        owner.storedNow();
    }

    @Override
    public boolean trigger() throws SchedulerException {
        synchronized (triggering) {
            return triggerUnlessUnderWay();
        }
    }

    private boolean triggerUnlessUnderWay() throws SchedulerException {
        StoredJobs stored = owner.storedNow();
        if (stored.of(type).size() != 1 || stored.partial()) {
            throw new UnsupportedOperationException("Its class has "
                    + (stored.of(type).isEmpty()
                            ? "no stored job."
                            : "several jobs, and it is not clear which to run."));
        }
        if (triggers(stored).anyMatch(one -> !one.trigger().getJobDataMap().isEmpty())) {
            throw new UnsupportedOperationException("Its triggers carry data that a run out of turn would lack.");
        }
        if (triggers(stored)
                .anyMatch(one -> one.state() == Trigger.TriggerState.BLOCKED
                        || (one.state() == Trigger.TriggerState.NORMAL
                                && one.trigger().getKey().getName().startsWith(MANUAL_TRIGGER)))) {
            return false;
        }
        owner.scheduler.triggerJob(stored.of(type).get(0).key());
        return true;
    }

    /** How long its oldest run has lasted, or zero. */
    Duration busyFor() {
        RunLog.OpenRun oldest = runs.oldest();
        return oldest == null ? Duration.ZERO : oldest.age();
    }

    void runBegins() {
        lastActive = Instant.now();
        WorkRuns.Run unended = open.put(Thread.currentThread(), runs.begin());
        if (unended != null) {
            unended.skipped();
        }
    }

    void runEnded(@Nullable JobExecutionException thrown, @Nullable Date next) {
        lastActive = Instant.now();
        nextAfterLastRun = next == null ? null : next.toInstant();
        WorkRuns.Run run = open.remove(Thread.currentThread());
        if (run != null && thrown != null) {
            run.failed(thrown);
        } else if (run != null) {
            run.succeeded();
        }
    }

    // A database store moves the time of a trigger that has misfired, so the first time that was missed is remembered.
    private synchronized @Nullable Instant overdueSince(@Nullable Instant missed) {
        overdueSince =
                missed == null ? null : Collections.max(List.of(lastActive, requireNonNullElse(overdueSince, missed)));
        // In a cluster, another node may have fired the trigger since.
        Optional<Instant> fired = triggers(owner.stored())
                .map(stored -> stored.trigger().getPreviousFireTime())
                .filter(Objects::nonNull)
                .map(Date::toInstant)
                .max(Comparator.naturalOrder());
        if (overdueSince != null && fired.isPresent() && fired.get().isAfter(overdueSince)) {
            overdueSince = missed;
        }
        return overdueSince;
    }

    private boolean isIdleScheduler() {
        try {
            return owner.scheduler.isInStandbyMode() || owner.scheduler.isShutdown();
        } catch (SchedulerException unknown) {
            throw new IllegalStateException(unknown);
        }
    }

    private Stream<StoredJobs.StoredTrigger> triggers(StoredJobs stored) {
        return stored.of(type).stream().flatMap(job -> job.triggers().stream());
    }

    private Stream<Trigger> in(StoredJobs stored, Trigger.TriggerState state) {
        return triggers(stored).filter(one -> one.state() == state).map(StoredJobs.StoredTrigger::trigger);
    }

    private static boolean skip(WorkRuns.Run run) {
        run.skipped();
        return true;
    }

    private static String scheduleOf(Trigger trigger) {
        if (trigger instanceof CronTrigger cron) {
            return "cron " + cron.getCronExpression();
        }
        if (trigger instanceof SimpleTrigger simple) {
            return simple.getRepeatCount() == 0
                    ? "once"
                    : "every " + Text.duration(Duration.ofMillis(simple.getRepeatInterval()));
        }
        return "by a calendar";
    }
}
