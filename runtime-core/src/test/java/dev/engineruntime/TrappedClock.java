package dev.engineruntime;

import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;

/** Real time, with ways to go wrong. The loop reads its date before each decision, so that is where a test can trap it. */
final class TrappedClock implements EngineClock, AutoCloseable {

    /** The threads that have read the date. */
    final Set<Thread> readers = ConcurrentHashMap.newKeySet();

    volatile boolean losesAlarms;

    private final ScheduledExecutorService alarms = Executors.newSingleThreadScheduledExecutor();
    private final AtomicReference<Runnable> trap = new AtomicReference<>();
    private final CompletableFuture<Void> released = new CompletableFuture<>();

    /** Holds the next reader until {@link #release}. The future completes when it is caught. */
    CompletableFuture<Void> holdNextReader() {
        CompletableFuture<Void> caught = new CompletableFuture<>();
        trap.set(() -> {
            caught.complete(null);
            released.join();
        });
        return caught;
    }

    void throwAtNextReader() {
        trap.set(() -> {
            throw new IllegalStateException("password=hunter2 is no date");
        });
    }

    void release() {
        released.complete(null);
    }

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    @Override
    public Instant instant() {
        readers.add(Thread.currentThread());
        Runnable sprung = trap.getAndSet(null);
        if (sprung != null) {
            sprung.run();
        }
        return Instant.now();
    }

    @Override
    public Scheduled schedule(Duration delay, Runnable task) {
        Future<?> alarm = alarms.schedule(losesAlarms ? () -> {} : task, delay.toNanos(), TimeUnit.NANOSECONDS);
        return () -> alarm.cancel(false);
    }

    @Override
    public void close() {
        release();
        alarms.shutdownNow();
    }
}
