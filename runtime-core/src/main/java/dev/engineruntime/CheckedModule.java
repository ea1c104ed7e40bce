package dev.engineruntime;

/**
 * A module that can tell whether it works. It has started only when a first check is not broken.
 *
 * <pre>{@code
 * public ModuleHealth check() {
 *     return consumer.isAlive() ? ModuleHealth.up() : ModuleHealth.broken("The consumer's thread has ended");
 * }
 * }</pre>
 */
public interface CheckedModule extends EngineModule {

    /**
     * Runs on one of the runtime's threads at the check interval, beside the module's tasks, and never for a probe. Two
     * calls never overlap. An exception, {@code null} or a timeout counts as broken, and a timeout interrupts the call.
     */
    ModuleHealth check() throws Exception;
}
