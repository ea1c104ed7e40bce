package dev.engineruntime.internal.loop;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs jobs on daemon threads, so that a stuck one never keeps the JVM alive. */
public final class ThreadWorkers implements Workers {

    private static final String IDLE_NAME = "engine-idle";

    private final ClassLoader classLoader = Thread.currentThread().getContextClassLoader();

    @SuppressWarnings("ThreadLocalUsage") // A thread relays only the jobs of its own runtime.
    private final ThreadLocal<@Nullable Relay> relay = new ThreadLocal<>();

    private final ThreadPoolExecutor pool =
            new ThreadPoolExecutor(0, Integer.MAX_VALUE, 2, TimeUnit.SECONDS, new SynchronousQueue<>(), this::daemon);
    private final Executor executor;
    private final Consumer<Job> onQueued;
    private final Consumer<Job> onReported;
    private final Consumer<Thread> onDetached;
    private @Nullable CountDownLatch keepAlive;

    /**
     * Takes a pool of platform threads unless another executor is given.
     *
     * @param rest is told of every job, where a test clock needs to know
     */
    public ThreadWorkers(@Nullable Executor executor, @Nullable RestWatch rest) {
        this.executor = executor == null ? pool : executor;
        this.onQueued = rest == null ? job -> {} : rest::queued;
        this.onReported = rest == null ? job -> {} : rest::reported;
        this.onDetached = rest == null ? thread -> {} : rest::detached;
    }

    @Override
    public void run(Job job) {
        onQueued.accept(job);
        Relay reporting = relay.get();
        if (reporting != null && reporting.open && reporting.next == null) {
            reporting.next = job;
            return;
        }
        try {
            executor.execute(() -> workFrom(job));
        } catch (RejectedExecutionException | OutOfMemoryError noThread) {
            job.abandon(noThread);
            onReported.accept(job);
        }
    }

    // A thread that reports a job is about to be free, so it takes the first job that its report leads to.
    private void workFrom(Job first) {
        Thread thread = Thread.currentThread();
        Relay own = new Relay();
        relay.set(own);
        try {
            for (Job job = first; job != null; job = own.take()) {
                thread.setName(job.name());
                thread.setContextClassLoader(classLoader);
                job.work();
                own.open = true;
                job.report();
                own.open = false;
                onReported.accept(job);
            }
        } finally {
            relay.remove();
            thread.setName(IDLE_NAME);
        }
    }

    @Override
    public void keepJvmAlive(boolean alive) {
        if (alive && keepAlive == null) {
            CountDownLatch released = new CountDownLatch(1);
            keepAlive = released;
            keeper("engine-keep-alive", () -> holdUntil(released)).start();
        } else if (!alive && keepAlive != null) {
            keepAlive.countDown();
            keepAlive = null;
        }
    }

    private static void holdUntil(CountDownLatch released) {
        try {
            released.await();
        } catch (InterruptedException askedToEnd) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void runDetached(String name, Runnable work) {
        Thread thread = keeper(name, work);
        onDetached.accept(thread);
        thread.start();
    }

    // Not a shutdown: a stuck thread that ends later must still be able to clean up and log.
    @Override
    public void close() {
        pool.setKeepAliveTime(1, TimeUnit.NANOSECONDS);
    }

    private Thread keeper(String name, Runnable work) {
        Thread thread = daemon(work);
        thread.setName(name);
        thread.setDaemon(false);
        return thread;
    }

    private Thread daemon(Runnable work) {
        Thread thread = new Thread(null, work, IDLE_NAME, 0, false);
        thread.setDaemon(true);
        thread.setContextClassLoader(classLoader);
        return thread;
    }

    private static final class Relay {

        private boolean open;
        private @Nullable Job next;

        @Nullable
        Job take() {
            Job job = next;
            next = null;
            return job;
        }
    }
}
