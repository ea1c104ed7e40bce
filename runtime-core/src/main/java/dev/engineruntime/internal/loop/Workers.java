package dev.engineruntime.internal.loop;

/** Where user code runs. A simulation replaces the threads with its own schedule. */
public interface Workers {

    /** Has the job worked and then reported, without blocking the caller. */
    void run(Job job);

    /** Whether the JVM must stay alive for the runtime's sake. */
    default void keepJvmAlive(boolean alive) {}

    /** Runs the last work of the process on a thread that keeps the JVM alive and that no shutdown waits for. */
    void runDetached(String name, Runnable work);

    default void close() {}
}
