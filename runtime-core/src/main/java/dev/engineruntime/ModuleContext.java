package dev.engineruntime;

import java.time.Duration;

/**
 * A module's link to the runtime. Each start attempt gets its own, and calls on the context of an earlier attempt have
 * no effect.
 *
 * <pre>{@code
 * context.run("poll", task -> {
 *     do {
 *         outbox.sendPending();
 *         task.heartbeat();
 *     } while (task.sleep(Duration.ofSeconds(1)));
 * });
 * }</pre>
 *
 * <p>Any thread may call any method. Only {@link #sleep} waits: the others hand over to the runtime and return, so
 * their effect may not show in the status yet.
 */
public interface ModuleContext {

    /** The module's id. That of a replica ends in its number, as in {@code worker-0}. */
    String id();

    /**
     * Runs a lasting task on a fresh thread, {@code engine-<id>-<name>}. When the task ends, so does the module's run.
     *
     * @throws IllegalStateException if called from {@code initialize}
     */
    void run(String name, ModuleTask task);

    /**
     * Runs a one-off task on a fresh thread. Only its failure ends the module's run.
     *
     * @throws IllegalStateException if called from {@code initialize}
     */
    void runOnce(String name, ModuleTask task);

    /**
     * Ends the run with a failure that happened elsewhere, such as in a client's callback. The first failure of a run
     * counts. It works with a full heap, and reads the exception's message on the caller's thread.
     */
    void fail(Throwable cause);

    /** Shows that the module is making progress. It matters only where a heartbeat timeout is set. */
    void heartbeat();

    /** Whether a stop has been requested. A task should then return soon, or it is interrupted. */
    boolean isStopping();

    /**
     * Waits on the runtime's clock, and says whether the caller should go on. It returns {@code false} at once when a
     * stop is requested, and when the thread is interrupted, whose flag then stays set. For a task, an interrupt that
     * is no part of a stop is a failure.
     */
    boolean sleep(Duration duration);
}
