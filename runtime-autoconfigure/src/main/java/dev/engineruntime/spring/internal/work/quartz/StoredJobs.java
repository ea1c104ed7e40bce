package dev.engineruntime.spring.internal.work.quartz;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.quartz.JobDetail;
import org.quartz.JobKey;
import org.quartz.Scheduler;
import org.quartz.SchedulerException;
import org.quartz.Trigger;
import org.quartz.impl.matchers.GroupMatcher;

/**
 * What a scheduler's store held at one moment.
 *
 * @param partial whether it has more jobs than were read
 * @param error why it could not be read
 */
record StoredJobs(
        Instant at,
        Map<Class<?>, List<StoredJob>> byClass,
        boolean partial,
        @Nullable SchedulerException error) {

    static final int MOST_KEYS = 1000;
    static final StoredJobs NONE = new StoredJobs(Instant.EPOCH, Map.of(), false, null);

    static StoredJobs read(Scheduler scheduler) {
        Instant at = Instant.now();
        Map<Class<?>, List<StoredJob>> byClass = new LinkedHashMap<>();
        try {
            List<JobKey> keys = scheduler.isShutdown()
                    ? List.of()
                    : scheduler.getJobKeys(GroupMatcher.anyJobGroup()).stream()
                            .sorted()
                            .toList();
            boolean partial = keys.size() > MOST_KEYS;
            for (JobKey key : partial ? keys.subList(0, MOST_KEYS) : keys) {
                JobDetail detail = detailOf(scheduler, key);
                if (detail != null) {
                    byClass.computeIfAbsent(detail.getJobClass(), unused -> new ArrayList<>())
                            .add(new StoredJob(key, triggersOf(scheduler, key)));
                }
            }
            return new StoredJobs(at, byClass, partial, null);
        } catch (SchedulerException unreadable) {
            return new StoredJobs(at, Map.of(), false, unreadable);
        }
    }

    List<StoredJob> of(Class<?> type) {
        return byClass.getOrDefault(type, List.of());
    }

    // A shared store may hold jobs whose classes only another application has.
    private static @Nullable JobDetail detailOf(Scheduler scheduler, JobKey key) throws SchedulerException {
        try {
            return scheduler.getJobDetail(key);
        } catch (SchedulerException unreadable) {
            if (unreadable.getCause() instanceof ClassNotFoundException) {
                return null;
            }
            throw unreadable;
        }
    }

    private static List<StoredTrigger> triggersOf(Scheduler scheduler, JobKey key) throws SchedulerException {
        List<StoredTrigger> triggers = new ArrayList<>(1);
        for (Trigger trigger : scheduler.getTriggersOfJob(key)) {
            triggers.add(new StoredTrigger(trigger, scheduler.getTriggerState(trigger.getKey())));
        }
        return triggers;
    }

    record StoredJob(JobKey key, List<StoredTrigger> triggers) {}

    record StoredTrigger(Trigger trigger, Trigger.TriggerState state) {}
}
