package dev.engineruntime.internal.threads;

/** Makes the runtime's threads, which take nothing over from the thread that happens to make them. */
final class EngineThreadFactory {

    private final ClassLoader classLoader = Thread.currentThread().getContextClassLoader();

    /** A daemon, so that one which is stuck never keeps the JVM alive. */
    Thread daemon(String name, Runnable work) {
        Thread thread = new Thread(null, work, name, 0, false);
        thread.setDaemon(true);
        reset(thread, name);
        return thread;
    }

    Thread keepingJvmAlive(String name, Runnable work) {
        Thread thread = daemon(name, work);
        thread.setDaemon(false);
        return thread;
    }

    @SuppressWarnings("ThreadPriorityCheck") // It undoes what a module may have set.
    void reset(Thread thread, String name) {
        thread.setName(name);
        thread.setContextClassLoader(classLoader);
        if (thread.getPriority() != Thread.NORM_PRIORITY) {
            thread.setPriority(Thread.NORM_PRIORITY);
        }
    }
}
