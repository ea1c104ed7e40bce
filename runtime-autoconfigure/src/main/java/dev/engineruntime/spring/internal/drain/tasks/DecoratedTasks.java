package dev.engineruntime.spring.internal.drain.tasks;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.core.task.TaskDecorator;

/** Counts the tasks of an executor that has no pool to ask, as with virtual threads, around its own task decorator. */
final class DecoratedTasks implements TaskDecorator, TaskCount {

    /** How long a submitted task counts without having begun. One that the executor rejected never begins. */
    private static final long TIME_TO_BEGIN = TimeUnit.SECONDS.toNanos(1);

    private final @Nullable TaskDecorator original;
    private final boolean schedules;
    private final Set<RunningTask> runs = ConcurrentHashMap.newKeySet();
    private final AtomicLong submitted = new AtomicLong();
    private final AtomicLong begun = new AtomicLong();
    private volatile long lastSubmittedAt;
    private volatile long markedAt;

    DecoratedTasks(@Nullable TaskDecorator original, boolean schedules) {
        this.original = original;
        this.schedules = schedules;
    }

    @Override
    public Runnable decorate(Runnable task) {
        Runnable decorated = original == null ? task : original.decorate(task);
        long submittedAt = System.nanoTime();
        lastSubmittedAt = submittedAt;
        submitted.incrementAndGet();
        AtomicBoolean first = new AtomicBoolean(true);
        // A job with a fixed delay is decorated once, and run many times.
        return () -> {
            RunningTask run = new RunningTask();
            runs.add(run);
            if (first.getAndSet(false)) {
                begun.incrementAndGet();
            }
            try {
                decorated.run();
            } finally {
                runs.remove(run);
            }
        };
    }

    @Override
    public void markRuns() {
        markedAt = System.nanoTime();
    }

    @Override
    public int count(Set<Thread> excused) {
        boolean beginning =
                !schedules && submitted.get() > begun.get() && System.nanoTime() - lastSubmittedAt < TIME_TO_BEGIN;
        long running = runs.stream()
                .filter(run -> !excused.contains(run.thread) && (!schedules || run.began - markedAt <= 0))
                .count();
        return (int) Math.max(running, beginning ? 1 : 0);
    }

    private static final class RunningTask {

        private final Thread thread = Thread.currentThread();
        private final long began = System.nanoTime();
    }
}
