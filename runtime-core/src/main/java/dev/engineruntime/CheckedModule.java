package dev.engineruntime;

/** A module that can tell whether it works. It has started only when a first check is not broken. */
public interface CheckedModule extends EngineModule {

    /** Runs in the background, never for a probe. An exception, {@code null} or a timeout counts as broken. */
    ModuleHealth check() throws Exception;
}
