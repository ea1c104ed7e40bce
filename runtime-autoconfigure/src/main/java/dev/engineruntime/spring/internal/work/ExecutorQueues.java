package dev.engineruntime.spring.internal.work;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.watch.UnreadableWork;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Delayed;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.scheduling.concurrent.ExecutorConfigurationSupport;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/** The thread pools among the beans. An executor with a thread for each task has no queue, so there is nothing to see. */
final class ExecutorQueues implements BackgroundWork.Source {

    private final ExistingBeans<Executor> executors;
    private Map<ThreadPoolExecutor, PoolQueue> known = Map.of();

    ExecutorQueues(ConfigurableListableBeanFactory beans) {
        this.executors = new ExistingBeans<>(beans, Executor.class);
    }

    @Override
    public List<BackgroundWork> find() {
        Map<ThreadPoolExecutor, PoolQueue> found = new LinkedHashMap<>();
        executors.get().forEach((name, bean) -> {
            ThreadPoolExecutor pool = poolOf(bean);
            if (pool != null) {
                found.putIfAbsent(
                        pool, Objects.requireNonNullElseGet(known.get(pool), () -> new PoolQueue(name, bean, pool)));
            }
        });
        known = found;
        List<BackgroundWork> all = new ArrayList<>(found.values());
        executors.scoped().forEach(name -> all.add(UnreadableWork.scoped(name, "executor")));
        return all;
    }

    private static @Nullable ThreadPoolExecutor poolOf(Executor bean) {
        try {
            if (bean instanceof ThreadPoolTaskExecutor executor) {
                return executor.getThreadPoolExecutor();
            }
            if (bean instanceof ThreadPoolTaskScheduler scheduler) {
                return scheduler.getScheduledThreadPoolExecutor();
            }
        } catch (IllegalStateException notInitialized) {
            return null;
        }
        return bean instanceof ThreadPoolExecutor pool ? pool : null;
    }

    /** It is only read, never wrapped. So it has stood still since the first look that found it as it is now. */
    static final class PoolQueue implements BackgroundWork {

        private final String name;
        private final Executor bean;
        private final ThreadPoolExecutor pool;
        private long completed;
        private @Nullable Instant stillSince;

        PoolQueue(String name, Executor bean, ThreadPoolExecutor pool) {
            this.name = name;
            this.bean = bean;
            this.pool = pool;
        }

        @Override
        public String id() {
            return name;
        }

        @Override
        public String kind() {
            return "executor";
        }

        @Override
        public String description() {
            boolean grows = !(pool instanceof ScheduledThreadPoolExecutor)
                    && pool.getQueue().remainingCapacity()
                                    + (long) pool.getQueue().size()
                            < Integer.MAX_VALUE;
            int threads = grows ? pool.getMaximumPoolSize() : Math.max(1, pool.getCorePoolSize());
            return threads == Integer.MAX_VALUE
                    ? "A pool with no limit of threads"
                    : "A pool of " + threads + (threads == 1 ? " thread" : " threads");
        }

        @Override
        public synchronized WorkCondition condition() {
            if (pool.isShutdown() || (bean instanceof ExecutorConfigurationSupport spring && !spring.isRunning())) {
                stillSince = null;
                return WorkCondition.off(pool.isShutdown() ? "It has been shut down" : "It is paused");
            }
            Runnable head = pool.getQueue().peek();
            boolean waits =
                    head != null && !(head instanceof Delayed timed && timed.getDelay(TimeUnit.NANOSECONDS) > 0);
            long before = completed;
            completed = pool.getCompletedTaskCount();
            if (!waits || completed != before || stillSince == null) {
                stillSince = waits ? Instant.now() : null;
                return WorkCondition.ok();
            }
            String queued = pool instanceof ScheduledThreadPoolExecutor
                    ? ""
                    : ", and " + pool.getQueue().size() + " queued";
            return WorkCondition.ok("Its queue does not move: " + pool.getActiveCount() + " running" + queued)
                    .withOverdueSince(stillSince)
                    .withThread(
                            bean instanceof ExecutorConfigurationSupport spring
                                    ? LiveThreads.first(
                                            thread -> thread.getName().startsWith(spring.getThreadNamePrefix()))
                                    : null);
        }
    }
}
