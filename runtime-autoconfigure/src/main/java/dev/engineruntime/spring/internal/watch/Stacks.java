package dev.engineruntime.spring.internal.watch;

/** Tells whether a thread is still in a library's method, where the library has no hook for its end. */
public final class Stacks {

    // The JVM cuts a stack off here, and the outermost frames are the ones that go.
    private static final int DEEPEST = 1024;

    private Stacks() {}

    /** Whether the thread is in that method, or too deep to tell. */
    public static boolean mayBeIn(Thread thread, String className, String method) {
        StackTraceElement[] stack = thread.getStackTrace();
        for (StackTraceElement frame : stack) {
            if (frame.getClassName().equals(className) && frame.getMethodName().equals(method)) {
                return true;
            }
        }
        return stack.length >= DEEPEST;
    }
}
