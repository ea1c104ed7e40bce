package dev.engineruntime.spring.internal.work.jvm;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.access.Pools;
import dev.engineruntime.spring.internal.threads.LiveThreads;
import java.time.Instant;
import java.util.concurrent.Delayed;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.concurrent.ExecutorConfigurationSupport;

/** One thread pool. It is only read, never wrapped, so it has stood still since the first reading that found it as it is now. */
final class PoolReading {

    private static final WorkCondition HIDDEN = WorkCondition.unknown(
            "The JDK hides this executor's pool, so its queue and its periodic tasks are not seen. Start the JVM with "
                    + Pools.OPENING_FLAG);

    final ExecutorService executor;
    final PeriodicTasks periodic = new PeriodicTasks();
    private final @Nullable ExecutorConfigurationSupport spring;

    @GuardedBy("this")
    private long completed;

    @GuardedBy("this")
    private @Nullable Instant stillSince;

    /** Takes Spring's wrapper too where the pool is a bean, since only that knows of a pause. */
    PoolReading(ExecutorService executor, @Nullable ExecutorConfigurationSupport spring) {
        this.executor = executor;
        this.spring = spring;
    }

    String description() {
        if (!(executor instanceof ThreadPoolExecutor pool)) {
            return "A pool behind a wrapper of the JDK";
        }
        boolean grows = !(pool instanceof ScheduledThreadPoolExecutor)
                && pool.getQueue().remainingCapacity() + (long) pool.getQueue().size() < Integer.MAX_VALUE;
        int threads = grows ? pool.getMaximumPoolSize() : Math.max(1, pool.getCorePoolSize());
        return threads == Integer.MAX_VALUE
                ? "A pool with no limit of threads"
                : "A pool of " + threads + (threads == 1 ? " thread" : " threads");
    }

    synchronized WorkCondition condition() {
        if (executor.isShutdown() || (spring != null && !spring.isRunning())) {
            stillSince = null;
            return WorkCondition.off(executor.isShutdown() ? "It has been shut down" : "It is paused");
        }
        Throwable cause = periodic.casualties.unreplaced();
        if (cause != null) {
            return WorkCondition.dead("A periodic task has thrown, so it is never run again", cause);
        }
        if (periodic.hasLostTrack()) {
            return WorkCondition.unknown(
                    "A task that ran without a pause has ended, and may have thrown. Keep its future in a field beside the pool, so that the engine can tell");
        }
        return executor instanceof ThreadPoolExecutor pool ? queueOf(pool) : HIDDEN;
    }

    private synchronized WorkCondition queueOf(ThreadPoolExecutor pool) {
        Runnable head = pool.getQueue().peek();
        boolean waits = head != null && !(head instanceof Delayed timed && timed.getDelay(TimeUnit.NANOSECONDS) > 0);
        long before = completed;
        completed = pool.getCompletedTaskCount();
        if (!waits || completed != before || stillSince == null) {
            stillSince = waits ? Instant.now() : null;
            return WorkCondition.ok();
        }
        String queued = pool instanceof ScheduledThreadPoolExecutor
                ? ""
                : ", and " + pool.getQueue().size() + " queued";
        String prefix = spring == null ? null : spring.getThreadNamePrefix();
        return WorkCondition.ok("Its queue does not move: " + pool.getActiveCount() + " running" + queued)
                .withOverdueSince(stillSince)
                .withThread(
                        prefix == null
                                ? null
                                : LiveThreads.first(thread -> thread.getName().startsWith(prefix)));
    }
}
