package dev.engineruntime.internal.threads;

import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.OutOfMemoryBackoff;
import dev.engineruntime.internal.loop.Workers;
import dev.engineruntime.internal.text.Text;
import java.util.Collection;
import java.util.Deque;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/**
 * Runs each task on a fresh thread, and other jobs on shared threads that end when idle. All are platform threads: a
 * virtual thread that computes keeps its carrier, and so could silence the probes and every other module.
 */
public final class ThreadWorkers implements Workers {

    private static final String MODULE_KEY = "engine.module";
    private static final String IDLE_NAME = "engine-idle";
    private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** The pause after a thread was refused. Without it, the JVM's warning for each refusal would flood the output. */
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private static final Job RETIRE = new Job(Job.Kind.INTERNAL, IDLE_NAME, null, () -> {});

    private final EngineThreadFactory threads = new EngineThreadFactory();

    private final Deque<SharedThread> idle = new ConcurrentLinkedDeque<>();
    private final Set<Job> unfinished = ConcurrentHashMap.newKeySet();
    private final AtomicLong finished = new AtomicLong();
    private final AtomicReference<@Nullable CountDownLatch> keepAlive = new AtomicReference<>();
    private volatile long retryAt = System.nanoTime();
    private volatile boolean closed;

    @Override
    public boolean tryStart(Job job) {
        boolean started = false;
        try {
            unfinished.add(job);
            started = start(job);
        } catch (OutOfMemoryError noThread) {
            retryAt = System.nanoTime() + RETRY_NANOS;
            // Let an idle thread exit first: the process may be at its thread limit.
            giveToIdleThread(RETIRE);
        } finally {
            if (!started) {
                unfinished.remove(job);
            }
        }
        return started;
    }

    @Override
    public boolean tryKeepJvmAlive(boolean alive) {
        CountDownLatch held = keepAlive.getAndSet(null);
        if (held != null) {
            held.countDown();
        }
        if (!alive || closed) {
            return true;
        }
        try {
            if (mayMakeThread()) {
                CountDownLatch released = new CountDownLatch(1);
                keepAlive.set(released);
                threads.keepingJvmAlive("engine-keep-alive", () -> holdUntil(released))
                        .start();
                return true;
            }
        } catch (OutOfMemoryError shortage) {
            retryAt = System.nanoTime() + RETRY_NANOS;
        }
        return false;
    }

    @Override
    public Collection<Job> unfinished() {
        return unfinished;
    }

    /** Ends the idle threads. It still takes jobs: a stuck thread that ends later must be able to clean up and log. */
    public void close() {
        closed = true;
        tryKeepJvmAlive(false);
        boolean more = true;
        while (more) {
            more = giveToIdleThread(RETIRE);
        }
    }

    long finished() {
        return finished.get();
    }

    private boolean start(Job job) {
        Job.Kind kind = job.kind();

        if (!kind.needsFreshThread() && giveToIdleThread(job)) {
            return true;
        }
        if (!mayMakeThread()) {
            return false;
        }
        Runnable work = kind.needsFreshThread() ? () -> runAlone(job) : new SharedThread(job);
        (kind == Job.Kind.EXIT ? threads.keepingJvmAlive(job.name(), work) : threads.daemon(job.name(), work)).start();
        return true;
    }

    private boolean mayMakeThread() {
        return System.nanoTime() - retryAt >= 0;
    }

    private boolean giveToIdleThread(Job job) {
        for (SharedThread candidate = idle.pollFirst(); candidate != null; candidate = idle.pollFirst()) {
            if (candidate.next.compareAndSet(null, job)) {
                LockSupport.unpark(candidate.thread);
                return true;
            }
        }
        return false;
    }

    private void runAlone(Job job) {
        if (work(job)) {
            report(job);
        }
    }

    private boolean work(Job job) {
        boolean clean = false;
        while (!clean) {
            try {
                Thread.interrupted();
                threads.reset(Thread.currentThread(), job.name());
                resetMdc(job.moduleId());
                clean = true;
            } catch (OutOfMemoryError full) {
                OutOfMemoryBackoff.pause();
            }
        }
        boolean worked = job.work();
        if (worked) {
            job.prepareReport();
        }
        return worked;
    }

    private void report(Job job) {
        job.report();
        finished.incrementAndGet();
        try {
            unfinished.remove(job);
        } catch (OutOfMemoryError whileCounting) {
            // The job has been removed: the set allocates only afterwards, to update its size.
        }
    }

    private static void resetMdc(@Nullable String moduleId) {
        try {
            MDC.clear();
            if (moduleId != null) {
                MDC.put(MODULE_KEY, Text.oneLine(moduleId));
            }
        } catch (RuntimeException | LinkageError brokenLogging) {
            // The job matters more than its log lines.
        }
    }

    private static void holdUntil(CountDownLatch released) {
        while (released.getCount() > 0) {
            try {
                released.await();
            } catch (OutOfMemoryError full) {
                OutOfMemoryBackoff.pause();
            } catch (InterruptedException askedToEnd) {
                return;
            }
        }
    }

    private final class SharedThread implements Runnable {

        private final AtomicReference<@Nullable Job> next;
        private final BooleanSupplier hasNext;
        private volatile @Nullable Thread thread;

        SharedThread(Job first) {
            AtomicReference<@Nullable Job> handedOver = new AtomicReference<>(first);
            this.next = handedOver;
            this.hasNext = () -> handedOver.get() != null;
        }

        @Override
        public void run() {
            thread = Thread.currentThread();
            for (Job job = next.getAndSet(null); job != null && !job.equals(RETIRE); job = next.getAndSet(null)) {
                if (!work(job)) {
                    return;
                }
                // Offered before the report, so that the hook which follows from it finds this thread.
                boolean offered = !job.wasInterrupted() && !closed && offerItself();
                report(job);
                if (!offered || !awaitNext()) {
                    return;
                }
            }
        }

        private boolean offerItself() {
            try {
                idle.addFirst(this);
                return true;
            } catch (OutOfMemoryError full) {
                return false;
            }
        }

        private boolean awaitNext() {
            if (SpinWait.until(hasNext)) {
                return true;
            }
            long began = System.nanoTime();
            try {
                Thread.currentThread().setName(IDLE_NAME);
                for (long left = IDLE_NANOS; left > 0 && !closed && next.get() == null; ) {
                    Thread.interrupted();
                    LockSupport.parkNanos(left);
                    left = IDLE_NANOS - (System.nanoTime() - began);
                }
            } catch (OutOfMemoryError full) {
                // It retires early, or takes the job that has just come.
            }
            if (!next.compareAndSet(null, RETIRE)) {
                return true;
            }
            try {
                idle.removeLastOccurrence(this);
            } catch (OutOfMemoryError full) {
                // Whoever finds it in the queue sees that it has retired.
            }
            return false;
        }
    }
}
