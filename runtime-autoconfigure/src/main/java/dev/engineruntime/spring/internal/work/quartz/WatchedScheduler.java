package dev.engineruntime.spring.internal.work.quartz;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.internal.host.RunningTime;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.quartz.JobExecutionContext;
import org.quartz.JobExecutionException;
import org.quartz.Scheduler;
import org.quartz.SchedulerException;
import org.quartz.listeners.JobListenerSupport;
import org.quartz.listeners.SchedulerListenerSupport;

/** One scheduler: listeners for its runs, and a reading of its store that is shared by its jobs. */
final class WatchedScheduler {

    /** Readings are this many times their duration apart, since the store may be the application's database. */
    private static final int READINGS_BETWEEN = 100;

    private static final String CANNOT_MAKE = "An error occurred instantiating job";

    final Scheduler scheduler;
    private final Function<Class<?>, String> ids;
    private final Map<Class<?>, QuartzJob> jobs = new ConcurrentHashMap<>();
    private final ReentrantLock reading = new ReentrantLock();
    private final Map<String, Throwable> instantiationErrors = new ConcurrentHashMap<>();
    private Duration leastBetweenReadings = Duration.ZERO;
    private long lastReadingTook;
    private boolean clustered;
    private volatile long nextReading = RunningTime.nanoTime();
    private volatile StoredJobs stored = StoredJobs.NONE;

    private WatchedScheduler(Scheduler scheduler, Function<Class<?>, String> ids) {
        this.scheduler = scheduler;
        this.ids = ids;
    }

    static WatchedScheduler of(Scheduler scheduler, Duration interval, Function<Class<?>, String> ids) {
        WatchedScheduler watched = new WatchedScheduler(scheduler, ids);
        try {
            watched.leastBetweenReadings = scheduler.getMetaData().isJobStoreSupportsPersistence()
                    ? interval.multipliedBy(9).dividedBy(10)
                    : Duration.ZERO;
            watched.clustered = scheduler.getMetaData().isJobStoreClustered();
            scheduler.getListenerManager().addJobListener(watched.new RunListener());
            scheduler.getListenerManager().addSchedulerListener(watched.new ErrorListener());
        } catch (SchedulerException remote) {
            throw new IllegalStateException("This Quartz scheduler takes no listeners", remote);
        }
        return watched;
    }

    boolean isClustered() {
        return clustered;
    }

    Collection<QuartzJob> jobs() {
        stored().byClass().keySet().forEach(this::job);
        return jobs.values();
    }

    /** The latest reading, which is taken now if it is due and nobody else is taking it. */
    StoredJobs stored() {
        if (RunningTime.nanoTime() - nextReading >= 0 && reading.tryLock()) {
            try {
                read();
            } finally {
                reading.unlock();
            }
        }
        return stored;
    }

    /** Reads the store afresh, for a command, which must not act on a stale reading. */
    StoredJobs storedNow() {
        reading.lock();
        try {
            read();
            return stored;
        } finally {
            reading.unlock();
        }
    }

    /** The id of the job that has held one of the scheduler's threads for longest. */
    @Nullable
    String longestRunningBut(QuartzJob waiting) {
        return jobs.values().stream()
                .filter(job -> !job.equals(waiting) && !job.busyFor().isZero())
                .max(Comparator.comparing(QuartzJob::busyFor))
                .map(QuartzJob::id)
                .orElse(null);
    }

    /** Why Quartz could not make an instance of the job with this key. */
    @Nullable
    Throwable instantiationError(String key) {
        return instantiationErrors.get(key);
    }

    private void read() {
        long began = RunningTime.nanoTime();
        stored = StoredJobs.read(scheduler);
        long took = RunningTime.nanoTime() - began;
        nextReading =
                began + Math.max(leastBetweenReadings.toNanos(), READINGS_BETWEEN * Math.min(took, lastReadingTook));
        lastReadingTook = took;
    }

    private QuartzJob job(Class<?> type) {
        return jobs.computeIfAbsent(type, unused -> new QuartzJob(ids.apply(type), type, this));
    }

    private final class RunListener extends JobListenerSupport {

        @Override
        public String getName() {
            return "engine-runtime";
        }

        @Override
        public void jobToBeExecuted(JobExecutionContext context) {
            job(context.getJobDetail().getJobClass()).runBegins();
        }

        @Override
        public void jobWasExecuted(JobExecutionContext context, @Nullable JobExecutionException thrown) {
            job(context.getJobDetail().getJobClass()).runEnded(thrown, context.getNextFireTime());
        }
    }

    // Quartz keeps no cause with a trigger in ERROR, and names the job only in this message.
    private final class ErrorListener extends SchedulerListenerSupport {

        @Override
        public void schedulerError(String message, SchedulerException error) {
            int key = message.indexOf('\'');
            if (message.startsWith(CANNOT_MAKE) && key > 0) {
                if (instantiationErrors.size() >= StoredJobs.MOST_KEYS) {
                    instantiationErrors.clear();
                }
                instantiationErrors.put(
                        message.substring(key + 1, message.length() - 1), requireNonNullElse(error.getCause(), error));
            }
        }
    }
}
