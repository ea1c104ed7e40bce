package dev.engineruntime.spring.internal.threads;

import dev.engineruntime.internal.host.RunningTime;
import java.time.Duration;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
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
    private static final int DEATHS_KEPT = 32;
    private static final Duration RECENTLY = Duration.ofMinutes(5);
    private static final Map<Thread, Throwable> CAUSES = Collections.synchronizedMap(new WeakHashMap<>());
    /** The latest first. They are for threads that cannot be reached: a timer's, and one that no field holds. */
    private static final Deque<Death> RECENT = new ConcurrentLinkedDeque<>();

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
        RECENT.clear();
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

    /** The deaths of the last minutes. Older ones are let go here, so that their threads can be collected. */
    public static List<Death> recent() {
        RECENT.removeIf(death -> RunningTime.since(death.at()).compareTo(RECENTLY) > 0);
        return List.copyOf(RECENT);
    }

    /** Takes the latest such death of a timer's thread, so that no other timer gets it. */
    public static @Nullable Throwable claimOfATimer(Predicate<Death> fits) {
        Death found = RECENT.stream()
                .filter(death -> isOfATimer(death.thread()) && fits.test(death))
                .findFirst()
                .orElse(null);
        return found != null && RECENT.remove(found) ? found.cause() : null;
    }

    @Override
    public void uncaughtException(Thread thread, Throwable cause) {
        note(thread, cause);
        if (earlier != null) {
            earlier.uncaughtException(thread, cause);
        } else if (equals(Thread.getDefaultUncaughtExceptionHandler())) {
            // This is what ThreadGroup prints where there is no handler. If a later default handler has called us, we
            // print nothing: without the engine, it would have had no handler to call.
            System.err.print("Exception in thread \"" + thread.getName() + "\" ");
            cause.printStackTrace(System.err);
        }
    }

    private static void note(Thread thread, Throwable cause) {
        try {
            if (users > 0 && isCalledByTheJvm() && CAUSES.put(thread, cause) == null) {
                RECENT.addFirst(new Death(thread, cause, RunningTime.nanoTime()));
                if (RECENT.size() > DEATHS_KEPT) {
                    RECENT.pollLast();
                }
            }
        } catch (OutOfMemoryError full) {
            // The application's handler must run all the same.
        }
    }

    // RxJava and Kotlin's coroutines call a thread's handler themselves, and the thread goes on.
    private static boolean isCalledByTheJvm() {
        for (StackTraceElement frame : new Throwable().getStackTrace()) {
            if (frame.getMethodName().equals("dispatchUncaughtException")) {
                return true;
            }
        }
        return false;
    }

    private static boolean isOfATimer(Thread thread) {
        return thread.getClass().getName().equals(TIMER_THREAD);
    }

    /** An exception that has ended a thread, at a moment of {@link RunningTime}. */
    public record Death(Thread thread, Throwable cause, long at) {}
}
