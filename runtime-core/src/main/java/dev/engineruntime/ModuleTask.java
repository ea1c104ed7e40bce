package dev.engineruntime;

/** Background work of a module. */
@FunctionalInterface
public interface ModuleTask {

    void run(ModuleContext context) throws Exception;
}
