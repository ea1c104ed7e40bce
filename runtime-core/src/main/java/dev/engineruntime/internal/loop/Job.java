package dev.engineruntime.internal.loop;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One call into user code. An interrupt reaches this call only, never what its thread runs next. */
public final class Job {

    private static final ThreadLocal<@Nullable Job> CURRENT = new ThreadLocal<>();

    private final String name;
    private final Body body;
    private final Ending ending;
    private final boolean owed;
    private final AtomicInteger pokes = new AtomicInteger();

    private volatile @Nullable Thread thread;
    private volatile @Nullable CountDownLatch nap;
    private volatile boolean interrupted;
    private volatile boolean entered;
    private @Nullable Throwable thrown;

    /**
     * Makes a job that has not begun.
     *
     * @param owed whether it must run even if it is interrupted before it begins, as a clean-up must
     */
    public Job(String name, boolean owed, Body body, Ending ending) {
        this.owed = owed;
        this.name = name;
        this.body = body;
        this.ending = ending;
    }

    public static @Nullable Job current() {
        return CURRENT.get();
    }

    public String name() {
        return name;
    }

    public void work() {
        synchronized (this) {
            if (interrupted && !owed) {
                thrown = new InterruptedException("Cancelled before it began");
                return;
            }
            thread = Thread.currentThread();
            entered = true;
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
        CURRENT.set(this);
        try {
            body.run();
        } catch (Throwable failure) {
            thrown = failure;
        } finally {
            CURRENT.set(null);
            synchronized (this) {
                thread = null;
            }
            Thread.interrupted();
        }
    }

    /** Hands the outcome of {@link #work} on. */
    public void report() {
        ending.ended(this, thrown);
    }

    void abandon(Throwable cause) {
        thrown = cause;
        report();
    }

    public synchronized void interrupt() {
        interrupted = true;
        poke();
        Thread running = thread;
        if (running != null) {
            running.interrupt();
        }
    }

    public boolean wasInterrupted() {
        return interrupted;
    }

    public boolean wasEntered() {
        return entered;
    }

    public StackTraceElement[] stack() {
        Thread running = thread;
        return running == null ? new StackTraceElement[0] : running.getStackTrace();
    }

    /** Notes that the job has been given a reason to move, so that a test clock waits for it again. */
    public void poke() {
        pokes.incrementAndGet();
    }

    /** Notes that the job sleeps on the runtime's clock until the latch opens, or that it has woken. */
    public void napsOn(@Nullable CountDownLatch wakeUp) {
        nap = wakeUp;
        poke();
    }

    int pokes() {
        return pokes.get();
    }

    @Nullable
    CountDownLatch nap() {
        return nap;
    }

    @Nullable
    Thread thread() {
        return thread;
    }

    /** The user code. */
    @FunctionalInterface
    public interface Body {

        void run() throws Exception;
    }

    /** Is called on the job's thread when the body has ended. */
    @FunctionalInterface
    public interface Ending {

        void ended(Job job, @Nullable Throwable thrown);
    }
}
