package dev.engineruntime.spring.internal.work.scheduled;

import java.time.Duration;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.springframework.scheduling.concurrent.ConcurrentTaskScheduler;

/**
 * Finds out whether an agent has changed Spring's schedulers to wrap the tasks that they get. OpenTelemetry's does, and
 * names each span after the task, so a wrapper of the engine's would give every job the same name.
 */
final class SchedulerAgent {

    static final boolean WRAPS_TASKS = probe();

    private SchedulerAgent() {}

    // Spring's own wrappers name the task in their text, and the agent's does not.
    @SuppressWarnings("FutureReturnValueIgnored") // Nothing is scheduled.
    private static boolean probe() {
        Runnable task = () -> {};
        ProbePool pool = new ProbePool();
        new ConcurrentTaskScheduler(pool).scheduleWithFixedDelay(task, Duration.ofDays(1));
        return !pool.received.contains(String.valueOf(task));
    }

    /** It runs nothing, and so starts no thread. */
    private static final class ProbePool extends ScheduledThreadPoolExecutor {

        String received = "";

        ProbePool() {
            super(0);
        }

        @Override
        @SuppressWarnings("NullAway") // The scheduler only hands the future back to the probe.
        public ScheduledFuture<?> scheduleWithFixedDelay(Runnable task, long first, long delay, TimeUnit unit) {
            received = String.valueOf(task);
            return null;
        }
    }
}
