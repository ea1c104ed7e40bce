package dev.engineruntime;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * A part of the application that the runtime starts, stops and supervises. In Spring, every bean of this type is a
 * module, and its id is its bean name.
 */
@FunctionalInterface
public interface EngineModule {

    /** Runs once per instance, before its first start. A failure here cannot be restarted. */
    default void initialize(ModuleContext context) throws Exception {}

    /** Returns when the module is usable. Background work goes to {@link ModuleContext#run}. */
    void start(ModuleContext context) throws Exception;

    /** Runs once per start attempt, failed ones too, so it must cope with a module that is half started. */
    default void stop(ModuleContext context) throws Exception {}

    /** The version to report, or {@code null} for the one in the manifest of the module's jar. */
    default @Nullable String version() {
        return null;
    }

    /** A module that is one background task. */
    static EngineModule worker(ModuleTask task) {
        return new WorkerModule(requireNonNull(task, "task"));
    }
}
