package dev.engineruntime.spring.internal.work.scheduled;

import dev.engineruntime.spring.internal.access.Pools;
import dev.engineruntime.spring.internal.access.PrivateMember;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.concurrent.SimpleAsyncTaskScheduler;

/** One more thread for a scheduler, in place of one that a stuck run holds. */
final class LentThread {

    /** Several jobs may lend to one pool, whose size is read and then set. */
    private static final Object RESIZING = new Object();

    private @Nullable ThreadPoolExecutor borrower;

    void lendTo(Object scheduler) {
        synchronized (RESIZING) {
            // With virtual threads, all jobs with a fixed delay still share one scheduler thread.
            Object shared = borrower != null
                    ? null
                    : scheduler instanceof SimpleAsyncTaskScheduler
                            ? PrivateMember.FIXED_DELAY_POOL.read(scheduler, Object.class)
                            : scheduler;
            if (shared != null && Pools.behind(shared) instanceof ScheduledThreadPoolExecutor pool) {
                pool.setCorePoolSize(Math.max(1, pool.getCorePoolSize()) + 1);
                borrower = pool;
            }
        }
    }

    void takeBack() {
        synchronized (RESIZING) {
            if (borrower != null) {
                borrower.setCorePoolSize(Math.max(1, borrower.getCorePoolSize() - 1));
                borrower = null;
            }
        }
    }
}
