package dev.engineruntime;

import java.time.Duration;

/**
 * A module's link to the runtime. Each start attempt gets its own, and calls on the context of an earlier attempt
 * have no effect. It can be used from any thread.
 */
public interface ModuleContext {

    String id();

    /**
     * Runs a lasting task on a named thread. When the task ends, so does the module's run.
     *
     * @throws IllegalStateException if called from {@code initialize}
     */
    void run(String name, ModuleTask task);

    /**
     * Runs a one-off task on a named thread. Only its failure ends the module's run.
     *
     * @throws IllegalStateException if called from {@code initialize}
     */
    void runOnce(String name, ModuleTask task);

    /** Ends the run with a failure that happened elsewhere, such as in a client's callback. */
    void fail(Throwable cause);

    /** Shows that the module is making progress. It matters only where a heartbeat timeout is set. */
    void heartbeat();

    boolean isStopping();

    /** Waits on the runtime's clock. Returns {@code false} at once when a stop is requested. */
    boolean sleep(Duration duration);
}
