package dev.engineruntime.spring.internal.drain.tasks;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.RunnableScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * The runs of a scheduler's pool that were under way or due when they were marked. The tasks are not wrapped, because
 * that would change the order and the removal of the scheduler's futures.
 */
final class SchedulerRuns implements TaskCount {

    private final ScheduledThreadPoolExecutor pool;
    private final PoolThreads threads;

    @GuardedBy("this")
    private final Set<Thread> busy = new HashSet<>();

    @GuardedBy("this")
    private final Set<Future<?>> due = new HashSet<>();

    @GuardedBy("this")
    private long completedAtMark;

    SchedulerRuns(ScheduledThreadPoolExecutor pool) {
        this.pool = pool;
        this.threads = PoolThreads.of(pool);
    }

    @Override
    public synchronized void markRuns() {
        due.clear();
        for (Runnable queued : pool.getQueue()) {
            if (queued instanceof RunnableScheduledFuture<?> task
                    && !task.isPeriodic()
                    && task.getDelay(TimeUnit.NANOSECONDS) <= 0) {
                due.add(task);
            }
        }
        completedAtMark = pool.getCompletedTaskCount();
        busy.clear();
        busy.addAll(threads.all());
    }

    @Override
    public synchronized int count(Set<Thread> excused) {
        // Runs can follow with no gap. With one thread, a higher completed count shows that the marked run ended.
        boolean nextRun = pool.getPoolSize() == 1 && pool.getCompletedTaskCount() > completedAtMark;
        busy.removeIf(thread -> nextRun || excused.contains(thread) || !isInTask(thread));
        int callers = threads.countAmong(excused);
        boolean blocked = callers > 0 && callers >= pool.getCorePoolSize();
        due.removeIf(task -> blocked || task.isDone());
        return busy.size() + due.size();
    }

    private static boolean isInTask(Thread thread) {
        StackTraceElement[] stack = thread.getStackTrace();
        return stack.length > 0
                && Stream.of(stack)
                        .noneMatch(frame -> frame.getMethodName().equals("getTask")
                                && frame.getClassName().equals(ThreadPoolExecutor.class.getName()));
    }
}
