package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.text.Throwables;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the time for all watching, on one thread that never calls a library. */
public final class Poller {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);

    /** How long one call may hold up the rest of its round. */
    private static final Duration PATIENCE = Duration.ofMillis(500);

    private final List<Supplier<List<Round.Call>>> stages;
    private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(
            1, task -> daemon("engine-watch", task), new ThreadPoolExecutor.DiscardPolicy());
    private final Map<Object, Round.Caller> outstanding = new ConcurrentHashMap<>();
    private final Set<Object> faulty = ConcurrentHashMap.newKeySet();
    private @Nullable Round latest;
    private long latestBegan;

    Poller(List<Supplier<List<Round.Call>>> stages) {
        this.stages = stages;
        timer.setRemoveOnCancelPolicy(true);
    }

    public static Thread daemon(String name, Runnable task) {
        Thread thread = new Thread(null, task, name, 0, false);
        thread.setDaemon(true);
        return thread;
    }

    /** Repeats a task that does not block, until it is cancelled. What it throws, even for lack of memory, ends nothing. */
    public Future<?> every(Duration interval, Runnable task) {
        return timer.scheduleWithFixedDelay(
                guarded(task), interval.toNanos(), interval.toNanos(), TimeUnit.NANOSECONDS);
    }

    public Future<?> after(Duration delay, Runnable task) {
        return timer.schedule(guarded(task), delay.toNanos(), TimeUnit.NANOSECONDS);
    }

    /** The round that is under way or began within this time, or else a new one. */
    synchronized Round roundWithin(Duration age) {
        if (latest == null || (latest.isOver() && System.nanoTime() - latestBegan >= age.toNanos())) {
            latest = new Round(stages, outstanding, faulty);
            latestBegan = System.nanoTime();
            look(latest);
        } else {
            // Its own looks may have ended in a shortage of threads or memory.
            latest.keepGoing(PATIENCE);
        }
        return latest;
    }

    /** Waits for the calls that rounds have left behind. */
    void awaitCalls(Duration limit) {
        long deadline = System.nanoTime() + limit.toNanos();
        try {
            for (Round.Caller caller : outstanding.values()) {
                TimeUnit.NANOSECONDS.timedJoin(caller.thread, deadline - System.nanoTime());
            }
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        }
    }

    void close() {
        timer.shutdownNow();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task catches all that it throws.
    private void look(Round round) {
        if (!round.isOver()) {
            round.keepGoing(PATIENCE);
            after(PATIENCE, () -> look(round));
        }
    }

    private static Runnable guarded(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (VirtualMachineError shortage) {
                // The next turn may find room.
            } catch (RuntimeException | LinkageError fault) {
                log.warn("Watching failed. The work itself is not affected.", Throwables.forLog(fault));
            }
        };
    }
}
