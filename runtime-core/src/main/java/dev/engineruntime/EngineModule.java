package dev.engineruntime;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * A part of the application that the runtime starts, stops and supervises. In Spring, every bean of this type is a
 * module, and its id is its bean name.
 *
 * <pre>{@code
 * class PriceFeed implements EngineModule {
 *     public void start(ModuleContext context) throws IOException {
 *         client.connect();
 *         client.onDisconnect(context::fail);   // the runtime then stops it, waits, and starts it again
 *     }
 *
 *     public void stop(ModuleContext context) {
 *         client.close();
 *     }
 * }
 * }</pre>
 *
 * <p>Hooks run on the runtime's daemon threads, with the MDC entry {@code engine.module}, and each sees what the one
 * before has written. Hooks of different modules share threads, so clear any {@code ThreadLocal} that you set. Whatever
 * a hook throws is the module's failure, and a hook that outlasts its timeout is interrupted.
 */
@FunctionalInterface
public interface EngineModule {

    /**
     * Runs once per instance, before its first start. A failure here cannot be restarted. It does nothing by default.
     */
    default void initialize(ModuleContext context) throws Exception {}

    /** Returns when the module is usable. Background work goes to {@link ModuleContext#run}. */
    void start(ModuleContext context) throws Exception;

    /**
     * Runs once per start attempt, failed ones too, so it must cope with a module that is half started. It follows the
     * end of the module's tasks, or runs beside those that had to be interrupted. It does nothing by default.
     */
    default void stop(ModuleContext context) throws Exception {}

    /** The version to report. The default, {@code null}, stands for the one in the manifest of the module's jar. */
    default @Nullable String version() {
        return null;
    }

    /** A module that is one lasting task, as {@link ModuleContext#run} starts it. Each start runs the task anew. */
    static EngineModule worker(ModuleTask task) {
        return new WorkerModule(requireNonNull(task, "task"));
    }
}
