package dev.engineruntime.spring.internal.threads;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Judges stacks. Each method is a pure function of its arguments. */
public final class StackReader {

    /** The methods from which pools, timers and web servers run their tasks. */
    private static final List<String> TASK_RUNNERS = List.of(
            "java.util.concurrent.ThreadPoolExecutor.runWorker",
            "java.util.concurrent.ForkJoinPool.runWorker",
            "java.util.TimerThread.mainLoop",
            "org.apache.tomcat.util.threads.ThreadPoolExecutor.runWorker",
            "org.eclipse.jetty.util.thread.QueuedThreadPool$Runner.run",
            "org.quartz.simpl.SimpleThreadPool$WorkerThread.run",
            "io.netty.util.internal.ThreadExecutorMap$2.run");

    private static final List<String> THREAD_STARTERS = List.of("java.", "jdk.", "kotlin.");

    private final OwnCode ownCode;
    private final List<String> ignored;

    /** Takes the packages, classes and methods whose waits are meant to be endless. */
    public StackReader(OwnCode ownCode, List<String> ignored) {
        this.ownCode = ownCode;
        this.ignored = ignored;
    }

    public OwnCode ownCode() {
        return ownCode;
    }

    /** Where a thread is in a call from own code. It is {@code null} for one that is idle or ignored, or has no own code. */
    public @Nullable Whereabouts callOf(String threadName, StackTraceElement[] stack, Thread.State state) {
        int own = ownCode.innermostIn(stack);
        int taskRunner = taskRunnerIn(stack);
        // Own code outside the pool's loop is only a thread factory's wrapper.
        if (own < 0 || (taskRunner >= 0 && taskRunner < own) || isEngines(threadName, stack) || isIgnored(stack)) {
            return null;
        }
        List<StackTraceElement> frames = List.of(stack);
        Activity activity = Activity.of(frames.subList(0, own), state);
        boolean inACall = switch (activity) {
            case IDLE -> false;
            // An application may have a queue class of its own, in which its pool's threads wait for work.
            case SIGNAL, SIGNAL_OF_A_FUTURE -> taskRunner >= 0 && !Activity.waitsForWork(stack[own]);
            // That is how some applications keep their JVM alive.
            case FUTURE -> !(isMain(stack) && stack[own].getMethodName().equals("main"));
            // A read of the console looks like that of any pipe.
            case FILE_OR_PIPE -> !isMain(stack);
            default -> true;
        };
        return inACall ? new Whereabouts(threadName, frames, OwnCode.inWords(stack[own]), activity.waitingFor()) : null;
    }

    /** Where a thread is, whatever it is doing. */
    public Whereabouts whereabouts(String threadName, StackTraceElement[] stack, Thread.State state) {
        List<StackTraceElement> frames = List.of(stack);
        int telling = ownCode.mostTellingIn(stack);
        Activity activity = Activity.of(telling < 0 ? frames : frames.subList(0, telling), state);
        return new Whereabouts(
                threadName, frames, telling < 0 ? null : OwnCode.inWords(stack[telling]), activity.waitingFor());
    }

    public Whereabouts whereabouts(Thread thread) {
        return whereabouts(thread.getName(), thread.getStackTrace(), thread.getState());
    }

    /** For a thread that began in own code, that class and method as an id, such as {@code priceFeed-read}. */
    public @Nullable String originOf(StackTraceElement[] stack) {
        if (runsOthersTasks(stack)
                || stack.length == 0
                || !stack[stack.length - 1].getMethodName().equals("run")) {
            return null;
        }
        for (int i = stack.length - 1; i >= 0; i--) {
            if (!OwnCode.isGenerated(stack[i]) && !OwnCode.startsWithAny(stack[i].getClassName(), THREAD_STARTERS)) {
                return ownCode.includes(stack[i]) ? idOf(stack[i]) : null;
            }
        }
        return null;
    }

    /** Whether it is the main thread or a pool's, which may be noted in a field without being that field's work. */
    public static boolean runsOthersTasks(StackTraceElement[] stack) {
        return isOfAPool(stack) || isMain(stack);
    }

    public static boolean isOfAPool(StackTraceElement[] stack) {
        return taskRunnerIn(stack) >= 0;
    }

    /** Whether {@code engine.watch.ignore} names this method, its class or one of its packages. */
    public boolean ignores(String className, String methodName) {
        String full = className + "." + methodName;
        for (String name : ignored) {
            if (full.startsWith(name)
                    && (full.length() == name.length() || ".$".indexOf(full.charAt(name.length())) >= 0)) {
                return true;
            }
        }
        return false;
    }

    private boolean isIgnored(StackTraceElement[] stack) {
        return !ignored.isEmpty()
                && Stream.of(stack)
                        .anyMatch(frame -> ignores(frame.getClassName(), frame.getMethodName())
                                || ignores(frame.getClassName(), declaringMethodOf(frame)));
    }

    // An application may have threads of that name too.
    private static boolean isEngines(String threadName, StackTraceElement[] stack) {
        return threadName.startsWith("engine-")
                && Stream.of(stack).anyMatch(frame -> OwnCode.isOfTheEngine(frame.getClassName()));
    }

    private static boolean isMain(StackTraceElement[] stack) {
        return stack.length > 0 && stack[stack.length - 1].getMethodName().equals("main");
    }

    private static int taskRunnerIn(StackTraceElement[] stack) {
        for (int i = 0; i < stack.length; i++) {
            String method = stack[i].getMethodName();
            if ((method.startsWith("run") || method.equals("mainLoop"))
                    && TASK_RUNNERS.contains(stack[i].getClassName() + "." + method)) {
                return i;
            }
        }
        return -1;
    }

    // The numbers of lambdas and anonymous classes change with the source, so they are left out.
    private static String idOf(StackTraceElement frame) {
        String type = frame.getClassName().replaceAll("\\$\\d+", "").replaceFirst(".*[.$]", "");
        return StringUtils.uncapitalizeAsProperty(type) + "-" + declaringMethodOf(frame);
    }

    /** Java calls a lambda in {@code read} {@code lambda$read$0}, and Kotlin {@code read$lambda$0}. */
    private static String declaringMethodOf(StackTraceElement frame) {
        String method = frame.getMethodName();
        return method.indexOf('$') < 0
                ? method
                : method.replaceFirst("^lambda\\$", "").replaceFirst("\\$.*", "");
    }
}
