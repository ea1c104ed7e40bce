package dev.engineruntime.spring.internal.work.scheduled;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.watch.RunLog;
import dev.engineruntime.spring.internal.watch.SharesThreads;
import java.lang.reflect.Method;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.ClassUtils;

/** One of Spring's jobs, with its schedules. */
final class ScheduledJob implements BackgroundWork.Job, SharesThreads {

    static final String KIND = "scheduled";

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);

    private final ScheduledJobs jobs;
    private final RunLog runs = new RunLog();
    private final Turns turns = new Turns();
    private final LentThread lent = new LentThread();
    private volatile List<Schedule> schedules = List.of();
    private volatile String id = "";
    private volatile @Nullable String taskText;
    private volatile @Nullable String description;
    private volatile MethodStyle style = MethodStyle.PLAIN;
    private volatile @Nullable Class<?> beanType;
    private volatile String methodName = "";
    private volatile boolean unobserved;
    private volatile @Nullable Instant firstDue;

    private volatile @Nullable String beanName;

    ScheduledJob(ScheduledJobs jobs) {
        this.jobs = jobs;
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public String kind() {
        return KIND;
    }

    @Override
    public @Nullable String description() {
        return description;
    }

    @Override
    public WorkRuns runs() {
        return runs;
    }

    @Override
    public WorkCondition condition() {
        Schedule next = null;
        Duration untilNext = Duration.ZERO;

        for (Schedule schedule : schedules) {
            Duration left = schedule.untilNextRun();
            Throwable failure = left == null ? schedule.failure() : null;
            if (failure != null) {
                return WorkCondition.dead("An exception has ended its schedule", failure);
            }

            if (left != null && (next == null || left.compareTo(untilNext) < 0)) {
                next = schedule;
                untilNext = left;
            }
        }
        WorkCondition condition = next != null ? scheduled(next, untilNext) : withNoNextRun();
        Instant queued = turns.queuedSince();
        return (queued == null || next == null || condition.overdueSince() != null)
                ? condition
                : WorkCondition.ok().withNextRunAt(condition.nextRunAt()).withOverdueSince(queued);
    }

    @Override
    public boolean canPause() {
        return !schedules.isEmpty() && schedules.stream().allMatch(this::showsItsRuns);
    }

    // Where runs cannot be seen, a new schedule could run beside one that is in progress.
    @Override
    public void stop() {
        if (!canPause()) {
            return;
        }
        turns.pause();
        schedules.forEach(Schedule::pause);
    }

    // A new schedule knows nothing of the run that the old one has in progress, and would run beside it.
    @Override
    public void start() {
        boolean exclusive = schedules.stream().anyMatch(schedule -> schedule.pool() != null);
        if (turns.unpause(exclusive)) {
            resume();
        }
    }

    @Override
    public boolean trigger() {
        Schedule schedule = schedules.stream()
                .filter(one -> !one.isCancelled())
                .findFirst()
                .orElseThrow(() -> new UnsupportedOperationException(
                        "The application has cancelled it, or has not scheduled it yet."));
        if (!showsItsRuns(schedule)) {
            throw new UnsupportedOperationException("Its runs cannot be seen, so one may be in progress.");
        }
        if (!turns.tryTrigger()) {
            return false;
        }
        Future<?> run = null;
        try {
            run = schedule.runNow();
        } finally {
            turns.triggerHandedOver(run, schedule.isWrapped());
        }
        return true;
    }

    // The run of an @Async method is on an executor's thread, and leaves the scheduler's free.
    @Override
    public void runIsStuck(boolean stuck) {
        if (stuck && turns.isBusy()) {
            schedules.stream()
                    .map(Schedule::pool)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .ifPresent(lent::lendTo);
        } else {
            lent.takeBack();
        }
    }

    void name(String newId) {
        id = newId;
    }

    void describeTask(@Nullable String text) {
        taskText = text;
        describe();
    }

    /** Whether the job belongs to this bean, or to no bean yet. */
    boolean isOf(String bean) {
        return beanName == null || bean.equals(beanName);
    }

    Turns turns() {
        return turns;
    }

    void bindTo(String name, Object bean, Method method) {
        beanName = name;
        style = MethodStyle.prepare(bean, method, this);
        methodName = method.getName();
        beanType = ClassUtils.getUserClass(bean);
        observeIfNeeded();
    }

    MethodStyle style() {
        return style;
    }

    void add(Schedule schedule) {
        List<Schedule> over = schedules.stream().filter(Schedule::isOver).toList();
        synchronized (this) {
            schedules = Stream.concat(schedules.stream().filter(old -> !over.contains(old)), Stream.of(schedule))
                    .toList();
        }
        describe();
        observeIfNeeded();
    }

    /** Takes over the schedules of another entry that has turned out to be this same job. */
    void takeOver(ScheduledJob same) {
        for (Schedule schedule : same.schedules) {
            schedule.moveTo(this);
            add(schedule);
            pauseIfPaused(schedule);
        }
    }

    /** A pause also holds for a schedule that the application adds during it. */
    void pauseIfPaused(Schedule added) {
        if (turns.isPaused()) {
            added.pause();
        }
    }

    boolean isOver() {
        return !schedules.isEmpty() && schedules.stream().allMatch(Schedule::isOver);
    }

    /** Returns {@code null} if the run is to be skipped, because a triggered run and a scheduled one would overlap. */
    @Nullable
    Turn beginTurn(boolean byTrigger) {
        return turns.tryBegin(byTrigger) ? new Turn(this, true) : null;
    }

    void turnEnded() {
        if (!turns.end()) {
            return;
        }
        try {
            resume();
        } catch (RuntimeException refused) {
            log.warn("Job '{}' cannot be scheduled again", id, Throwables.forLog(refused));
        } finally {
            turns.resumed();
        }
    }

    void observed(boolean seen) {
        unobserved = !seen;
    }

    boolean holdsThreadOf(Object pool) {
        return turns.isBusy() && schedules.stream().anyMatch(schedule -> pool.equals(schedule.pool()));
    }

    private boolean showsItsRuns(Schedule schedule) {
        return schedule.isWrapped() || jobs.observations().tellsApart(this);
    }

    private void resume() {
        schedules.forEach(Schedule::resume);
        // A stop may have come in between.
        if (turns.isPaused()) {
            schedules.forEach(Schedule::pause);
        }
    }

    private WorkCondition scheduled(Schedule next, Duration left) {
        WorkCondition condition = okIfRunsAreSeen(next, left);
        Instant due = Instant.now().plus(left);
        Object pool = next.pool();
        if (!left.isNegative()) {
            return condition.withNextRunAt(due);
        }
        if (turns.isBusy() && pool != null) {
            return condition;
        }
        // Overdue counts from the end of the last run at the earliest, so that a job which is catching up is not late.
        return condition
                .withNextRunAt(due)
                .withOverdueSince(Instant.ofEpochMilli(Math.max(due.toEpochMilli(), turns.lastEndedAt())))
                .withBlockedBy(pool == null ? null : jobs.holderOf(pool, this));
    }

    private WorkCondition withNoNextRun() {
        if (schedules.isEmpty()) {
            return WorkCondition.unknown(
                    "Its schedule did not pass through Spring's ScheduledTaskRegistrar, or its scheduler is a mock, so nothing is known of it");
        }
        // A one-time schedule is done once its run is handed to another thread, though that run may still go on.
        if ((!turns.isPaused() && runs.oldest() != null) || turns.awaitsResume()) {
            return WorkCondition.ok();
        }
        if (schedules.stream().anyMatch(Schedule::isPaused)) {
            return WorkCondition.off("It is paused");
        }
        if (!isOver()) {
            return WorkCondition.ok();
        }
        if (schedules.stream().anyMatch(Schedule::wasDropped)) {
            return WorkCondition.unknown("Its scheduler has dropped it, as one does that is shut down");
        }
        return WorkCondition.off(
                schedules.stream().anyMatch(Schedule::isCancelled) ? "It has been cancelled" : "It has no further run");
    }

    private WorkCondition okIfRunsAreSeen(Schedule schedule, Duration untilNextRun) {
        if (unobserved) {
            return WorkCondition.unknown(
                    "How its reactive runs end is not seen, because its observations are off. Turn tasks.scheduled.execution on");
        }
        if (schedule.isWrapped() || style == MethodStyle.ASYNC || turns.anySeen()) {
            return WorkCondition.ok();
        }
        String why = "Its scheduler is not Spring's own, or an agent wraps its task, so ";
        if (!jobs.observations().tellsApart(this)) {
            return WorkCondition.unknown(
                    why
                            + "only its schedule is watched: a long run shows as late, and no run-timeout applies. A @Scheduled method of a class with one bean is seen in full");
        }
        Instant due = Instant.now().plus(untilNextRun);
        Instant first = requireNonNullElse(firstDue, due);
        firstDue = first;
        // The schedule has moved on, so a run has happened, or a lock has prevented it.
        boolean missed = due.isAfter(first.plusSeconds(1));
        String note = why + "its runs are seen only while their observations are on";
        return missed ? WorkCondition.unknown(note + ", and none has been seen yet") : WorkCondition.ok(note);
    }

    private void describe() {
        String timings = schedules.stream()
                .map(schedule -> schedule.timing().text())
                .distinct()
                .collect(Collectors.joining("; "));
        description = taskText == null ? timings : taskText + ": " + timings;
    }

    private void observeIfNeeded() {
        Class<?> type = beanType;
        boolean unwrapped = type != null && schedules.stream().anyMatch(schedule -> !schedule.isWrapped());
        if (type != null && unwrapped) {
            jobs.observations().expect(type, methodName, this);
        }
        if (unwrapped || (style == MethodStyle.REACTIVE && !schedules.isEmpty())) {
            jobs.observations().join();
        }
    }
}
