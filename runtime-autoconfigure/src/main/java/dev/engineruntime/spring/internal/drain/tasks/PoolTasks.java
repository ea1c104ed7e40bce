package dev.engineruntime.spring.internal.drain.tasks;

import java.util.Set;
import java.util.concurrent.ThreadPoolExecutor;

/** The running and queued tasks of a thread pool. */
record PoolTasks(ThreadPoolExecutor pool, PoolThreads threads) implements TaskCount {

    @Override
    public int count(Set<Thread> excused) {
        int callers = threads.countAmong(excused);
        // If the thread that asked for the drain is the pool's only one, its queue cannot move until the drain is over.
        boolean blocked = callers > 0 && callers >= Math.max(pool.getPoolSize(), pool.getCorePoolSize());
        int queued = blocked ? 0 : pool.getQueue().size();
        // A task that has just been taken from the queue is not yet active, but its thread is awake.
        boolean awake = threads.all().stream()
                .anyMatch(thread -> thread.getState() == Thread.State.RUNNABLE && !excused.contains(thread));
        return Math.max(awake ? 1 : 0, queued + pool.getActiveCount() - callers);
    }
}
