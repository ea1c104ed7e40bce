package dev.engineruntime;

/**
 * Background work of a module.
 *
 * <pre>{@code
 * EngineModule relay = EngineModule.worker(context -> {
 *     while (!context.isStopping()) {
 *         outbox.sendNext();
 *         context.sleep(Duration.ofSeconds(1));
 *     }
 * });
 * }</pre>
 */
@FunctionalInterface
public interface ModuleTask {

    /**
     * Does the work, on a fresh daemon thread. What it throws is the module's failure, unless a stop was requested. It
     * should return soon after {@link ModuleContext#isStopping()} turns true.
     */
    void run(ModuleContext context) throws Exception;
}
