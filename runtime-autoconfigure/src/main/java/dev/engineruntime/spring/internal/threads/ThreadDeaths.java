package dev.engineruntime.spring.internal.threads;

import java.util.Collections;
import java.util.Deque;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Notes the exceptions that end threads, and passes each on as if it were not there. It is the JVM's default handler while
 * any context watches threads, because a thread may die before it has been found. One that has been found gets a handler of its own.
 */
public final class ThreadDeaths implements Thread.UncaughtExceptionHandler {

    private static final String TIMER_THREAD = "java.util.TimerThread";
    private static final int TIMER_DEATHS_KEPT = 16;
    private static final Map<Thread, Throwable> CAUSES = Collections.synchronizedMap(new WeakHashMap<>());
    /** A timer does not tell which thread is its own, so these wait to be claimed. */
    private static final Deque<Throwable> OF_TIMERS = new ConcurrentLinkedDeque<>();

    private static volatile int users;

    private final Thread.@Nullable UncaughtExceptionHandler earlier;

    private ThreadDeaths(Thread.@Nullable UncaughtExceptionHandler earlier) {
        this.earlier = earlier;
    }

    /** Listens until the matching {@link #release}. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // Only these two methods write, under the lock.
    public static synchronized void retain() {
        if (users++ == 0) {
            Thread.setDefaultUncaughtExceptionHandler(new ThreadDeaths(Thread.getDefaultUncaughtExceptionHandler()));
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate")
    public static synchronized void release() {
        if (--users > 0) {
            return;
        }
        if (Thread.getDefaultUncaughtExceptionHandler() instanceof ThreadDeaths ours) {
            Thread.setDefaultUncaughtExceptionHandler(ours.earlier);
        }
        LiveThreads.all().forEach(thread -> {
            if (thread.getUncaughtExceptionHandler() instanceof ThreadDeaths ours) {
                thread.setUncaughtExceptionHandler(ours.earlier instanceof ThreadGroup ? null : ours.earlier);
            }
        });
        CAUSES.clear();
        OF_TIMERS.clear();
    }

    /** Makes sure that this thread's death is heard of, whatever becomes of the default handler. Returns whether it will be. */
    public static synchronized boolean follow(Thread thread) {
        Thread.UncaughtExceptionHandler present = thread.getUncaughtExceptionHandler();
        if (present == null || present instanceof ThreadDeaths || users == 0 || !thread.isAlive()) {
            return present instanceof ThreadDeaths;
        }
        thread.setUncaughtExceptionHandler(new ThreadDeaths(present));
        return true;
    }

    /** The same for the threads of all timers. */
    public static void followTimers() {
        LiveThreads.all().filter(ThreadDeaths::isOfATimer).forEach(ThreadDeaths::follow);
    }

    /** False once the application has set a default handler of its own. */
    public static boolean isTheDefault() {
        return Thread.getDefaultUncaughtExceptionHandler() instanceof ThreadDeaths;
    }

    public static @Nullable Throwable causeOf(Thread thread) {
        return CAUSES.get(thread);
    }

    /** Takes the latest such exception that has ended a timer's thread, so that no other timer gets it. */
    public static @Nullable Throwable claimOfATimer(Predicate<Throwable> fits) {
        Throwable cause = OF_TIMERS.stream().filter(fits).findFirst().orElse(null);
        return cause != null && OF_TIMERS.remove(cause) ? cause : null;
    }

    @Override
    public void uncaughtException(Thread thread, Throwable cause) {
        note(thread, cause);
        if (earlier != null) {
            earlier.uncaughtException(thread, cause);
        } else if (equals(Thread.getDefaultUncaughtExceptionHandler())) {
            // What ThreadGroup prints where there is no handler. One that has replaced this and calls it would have
            // called none.
            System.err.print("Exception in thread \"" + thread.getName() + "\" ");
            cause.printStackTrace(System.err);
        }
    }

    private static void note(Thread thread, Throwable cause) {
        try {
            if (users > 0 && CAUSES.put(thread, cause) == null && isOfATimer(thread)) {
                OF_TIMERS.addFirst(cause);
                if (OF_TIMERS.size() > TIMER_DEATHS_KEPT) {
                    OF_TIMERS.pollLast();
                }
            }
        } catch (OutOfMemoryError full) {
            // The application's handler must run all the same.
        }
    }

    private static boolean isOfATimer(Thread thread) {
        return thread.getClass().getName().equals(TIMER_THREAD);
    }
}
