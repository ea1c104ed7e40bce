package dev.engineruntime;

import org.jspecify.annotations.Nullable;

final class WorkerModule implements EngineModule {

    private final ModuleTask task;

    WorkerModule(ModuleTask task) {
        this.task = task;
    }

    @Override
    public void start(ModuleContext context) {
        context.run("worker", task);
    }

    @Override
    public @Nullable String version() {
        return task.getClass().getPackage().getImplementationVersion();
    }
}
