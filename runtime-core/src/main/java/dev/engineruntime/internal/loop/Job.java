package dev.engineruntime.internal.loop;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One piece of work that may block or is not the engine's own, and so runs off the loop. Its thread calls
 * {@link #work}, {@link #prepareReport} and {@link #report}, none of which throws.
 */
public final class Job {

    private static final ThreadLocal<@Nullable Job> CURRENT = new ThreadLocal<>();
    private static final Report NO_REPORT = () -> {};

    private final Kind kind;
    private final String name;
    private final @Nullable String moduleId;
    private final Body body;
    private final Report report;
    private final AtomicReference<Stage> stage = new AtomicReference<>(Stage.WAITING);
    private final AtomicInteger wakeUps = new AtomicInteger();
    private volatile @Nullable Thread thread;
    private volatile @Nullable BooleanSupplier wokenBy;
    private volatile boolean interrupted;
    private volatile boolean over;
    private @Nullable Throwable thrown;
    private @Nullable TimeLimit limit;
    private boolean hasThread;

    public Job(Kind kind, String name, @Nullable String moduleId, Body body, Report report) {
        this.kind = kind;
        this.name = name;
        this.moduleId = moduleId;
        this.body = body;
        this.report = report;
    }

    /** A job whose end no decision waits for. */
    public Job(Kind kind, String name, @Nullable String moduleId, Body body) {
        this(kind, name, moduleId, body, NO_REPORT);
    }

    public static @Nullable Job current() {
        return CURRENT.get();
    }

    public Kind kind() {
        return kind;
    }

    public String name() {
        return name;
    }

    public @Nullable String moduleId() {
        return moduleId;
    }

    /** Runs the body. Returns {@code false} if another thread has, as can follow from a start that seemed to fail. */
    public boolean work() {
        if (!stage.compareAndSet(Stage.WAITING, Stage.ENTERED)) {
            return stage.compareAndSet(Stage.CANCELLED, Stage.SKIPPED);
        }
        becomeCurrent();
        thread = Thread.currentThread();
        try {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
            body.run();
        } catch (Throwable failure) {
            thrown = failure;
        } finally {
            thread = null;
            CURRENT.remove();
        }
        return true;
    }

    /** Reads the outcome, which may run a module's code. */
    public void prepareReport() {
        while (!over) {
            try {
                report.prepare(this, wasEntered() ? thrown : new InterruptedException("Cancelled before it began"));
                over = true;
            } catch (OutOfMemoryError full) {
                OutOfMemoryBackoff.pause();
            }
        }
    }

    public void report() {
        while (true) {
            try {
                report.handOver();
                return;
            } catch (OutOfMemoryError full) {
                OutOfMemoryBackoff.pause();
            }
        }
    }

    /**
     * Notes an interrupt, and returns the job that delivers it, if one is needed. Interrupting a thread closes the
     * channel that it waits on, which can block, so the caller never does that itself.
     */
    public @Nullable Job interrupt() {
        interrupted = true;
        if (kind != Kind.CLEAN_UP) {
            stage.compareAndSet(Stage.WAITING, Stage.CANCELLED);
        }
        return thread == null ? null : new Job(Kind.INTERNAL, name + "-interrupt", moduleId, this::interruptThread);
    }

    /** If so, an interrupt may still be on its way, so the thread must not take another job. */
    public boolean wasInterrupted() {
        return interrupted;
    }

    public boolean wasEntered() {
        return stage.get() == Stage.ENTERED;
    }

    public boolean isOver() {
        return over;
    }

    /** Whether it has left the {@link JobQueue}. For the loop's thread only. */
    public boolean hasThread() {
        return hasThread;
    }

    public StackTraceElement[] stack() {
        Thread running = thread;
        return running == null ? new StackTraceElement[0] : running.getStackTrace();
    }

    /** Notes that the job has been given a reason to move, so that a test clock waits for it again. */
    public void noteWakeUp() {
        wakeUps.incrementAndGet();
    }

    public int wakeUps() {
        return wakeUps.get();
    }

    /** Tells a test clock that the job waits for the runtime until the condition holds, or that it no longer does. */
    public void waitsUntil(@Nullable BooleanSupplier woken) {
        wokenBy = woken;
        noteWakeUp();
    }

    public @Nullable BooleanSupplier wokenBy() {
        return wokenBy;
    }

    public @Nullable Thread thread() {
        return thread;
    }

    void countsAgainst(TimeLimit timeLimit) {
        limit = timeLimit;
    }

    void gotThread() {
        hasThread = true;
        if (limit != null) {
            limit.jobGotThread();
            limit = null;
        }
    }

    private void becomeCurrent() {
        while (true) {
            try {
                CURRENT.set(this);
                return;
            } catch (OutOfMemoryError full) {
                OutOfMemoryBackoff.pause();
            }
        }
    }

    private void interruptThread() {
        Thread running = thread;
        if (running != null) {
            running.interrupt();
            waitsUntil(null);
        }
    }

    /** What a job is, which decides the thread that it gets. */
    public enum Kind {
        /** {@code initialize}, {@code start} or a check. An interrupt before it begins cancels it. */
        HOOK,
        /** {@code stop}, or the closing of an instance. It is owed, so nothing cancels it. */
        CLEAN_UP,
        /** A module's task, on a fresh thread. */
        TASK,
        /** Events for the log or a listener. */
        DELIVERY,
        /** The engine's own work, such as an interrupt or a log line. */
        INTERNAL,
        /** The end of the process, on a fresh thread that keeps the JVM alive. */
        EXIT;

        public boolean needsFreshThread() {
            return this == TASK || this == EXIT;
        }
    }

    private enum Stage {
        WAITING,
        ENTERED,
        CANCELLED,
        SKIPPED
    }

    /** The work. */
    @FunctionalInterface
    public interface Body {
        void run() throws Exception;
    }

    /** How a job's end reaches a decision. Both methods run on its thread, and again if they find the heap full. */
    @FunctionalInterface
    public interface Report {

        /** May block. */
        default void prepare(Job job, @Nullable Throwable thrown) {}

        /** Hands over without blocking, because the thread may already have its next job. */
        void handOver();
    }
}
