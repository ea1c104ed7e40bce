package dev.engineruntime.spring.internal.work.jvm;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.internal.text.Throwables;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/**
 * The periodic tasks of one scheduled pool. When one throws, the JDK drops it from the queue and tells nobody, so their
 * futures are kept from look to look.
 */
@SuppressWarnings("CollectionUndefinedEquality") // The sets compare by identity.
final class PeriodicTasks {

    private static final int MOST_TASKS = 1000;
    /** The jobs of Spring's registrar have entries of their own. */
    private static final String SPRINGS_JOB = "org.springframework.scheduling.config.Task$";

    final Casualties casualties = new Casualties();
    private final IdentityHashMap<Future<?>, Casualties.Member> running = new IdentityHashMap<>();

    private Set<Future<?>> endedInFields = Set.of();
    /** A task is out of the queue while it runs, so this many that were there at the start may not have been seen yet. */
    private int runningSinceStartup;

    private long completed;
    private int looksWithUnseenRuns;
    private volatile boolean lostTrack;

    /** Whether a task has ended that ran again and again since the start, and was never in the queue to be read. */
    boolean hasLostTrack() {
        return lostTrack;
    }

    /** Takes the periodic futures that the pool's bean keeps in fields. A pool that is hidden shows no others. */
    void follow(ExecutorService executor, List<Future<?>> inFields, Tracked.Look look) {
        if (look.atStartup()) {
            casualties.startupReached();
        }
        Set<Future<?>> ended = Collections.newSetFromMap(new IdentityHashMap<>());
        running.entrySet().removeIf(task -> hasEnded(task.getKey(), task.getValue(), look) && ended.add(task.getKey()));
        List<Object> present = new ArrayList<>(inFields);
        int active = 0;
        if (executor instanceof ScheduledThreadPoolExecutor pool) {
            active = pool.getActiveCount();
            present.addAll(firstOf(pool.getQueue()));
            active = Math.min(active, pool.getActiveCount());
        }
        // One that still runs, such as an endless loop, cannot be any of those in the queue.
        int backInTheQueue = runningSinceStartup - active;
        for (Object candidate : present) {
            if (candidate instanceof Future<?> task
                    && HeldPool.isPeriodic(task)
                    && !ended.contains(task)
                    && !endedInFields.contains(task)) {
                note(task, look.atStartup() || (!running.containsKey(task) && backInTheQueue-- > 0), look, ended);
            }
        }
        inFields.stream().filter(endedInFields::contains).forEach(ended::add);
        endedInFields = ended;
        runningSinceStartup = look.atStartup() ? active : Math.min(runningSinceStartup, active);
        if (executor instanceof ScheduledThreadPoolExecutor pool) {
            followUnseenRuns(pool.getCompletedTaskCount(), running.isEmpty() && ended.isEmpty());
        }
    }

    private void note(Future<?> task, boolean atStartup, Tracked.Look look, Set<Future<?>> ended) {
        if (!running.containsKey(task) && running.size() >= MOST_TASKS) {
            return;
        }
        Casualties.Member member = running.computeIfAbsent(task, unused -> casualties.arrived(atStartup));
        member.essential |= atStartup;
        if (hasEnded(task, member, look)) {
            running.remove(task);
            ended.add(task);
        }
    }

    private void followUnseenRuns(long completedNow, boolean noTaskIsKnown) {
        boolean moved = completedNow != completed;
        completed = completedNow;
        if (noTaskIsKnown && runningSinceStartup > 0) {
            looksWithUnseenRuns += moved ? 1 : 0;
        } else {
            lostTrack = noTaskIsKnown && (looksWithUnseenRuns > 1 || (lostTrack && !moved));
            looksWithUnseenRuns = 0;
        }
    }

    // Reading the queue copies it under the pool's lock, so one that holds very many delayed tasks is left alone.
    private static List<Runnable> firstOf(BlockingQueue<Runnable> queue) {
        return queue.size() > 10 * MOST_TASKS ? List.of() : new ArrayList<>(queue);
    }

    private boolean hasEnded(Future<?> task, Casualties.Member member, Tracked.Look look) {
        if (!task.isDone()) {
            return false;
        }
        Throwable cause = null;
        try {
            task.get(0, TimeUnit.NANOSECONDS);
        } catch (ExecutionException thrown) {
            cause = requireNonNullElse(thrown.getCause(), thrown);
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        } catch (CancellationException | TimeoutException noFault) {
            // A task that was cancelled is no trouble.
        }
        casualties.ended(member, cause == null || isOfSpringsJob(cause) ? null : cause, look.mustRun());
        return true;
    }

    private static boolean isOfSpringsJob(Throwable cause) {
        return Throwables.chain(cause).stream()
                .flatMap(link -> Stream.of(link.getStackTrace()))
                .anyMatch(frame -> frame.getClassName().startsWith(SPRINGS_JOB));
    }
}
