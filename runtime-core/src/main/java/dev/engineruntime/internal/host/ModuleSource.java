package dev.engineruntime.internal.host;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.EngineModule;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Where a module's instances come from. The factory and the disposer are user code, and run on worker threads.
 *
 * @param disposer is given where each start takes a fresh instance
 * @param version what is known before any instance has been made
 * @param makesInstances whether the runtime is the first to see each instance, and so its owner
 */
public record ModuleSource(
        Supplier<? extends EngineModule> factory,
        @Nullable Disposer disposer,
        @Nullable String version,
        boolean makesInstances) {

    private static final Class<?> WORKER = EngineModule.worker(context -> {}).getClass();

    public static ModuleSource of(EngineModule module) {
        return new ModuleSource(() -> module, null, versionOf(requireNonNull(module, "module")), false);
    }

    /** For the runtime's own adapters, whose jar says nothing about what they stand for. */
    public static ModuleSource unversioned(EngineModule adapter) {
        return new ModuleSource(() -> adapter, null, null, false);
    }

    /** One instance, made at the first start. */
    public static ModuleSource lazy(Supplier<? extends EngineModule> factory) {
        return new ModuleSource(requireNonNull(factory, "factory"), null, null, true);
    }

    public static ModuleSource fresh(Supplier<? extends EngineModule> factory, Disposer disposer) {
        return new ModuleSource(requireNonNull(factory, "factory"), disposer, null, true);
    }

    public static @Nullable String versionOf(EngineModule module) {
        String own = module.version();
        // A worker's class is ours, so its manifest would give the runtime's version.
        return own != null || isWorker(module)
                ? own
                : module.getClass().getPackage().getImplementationVersion();
    }

    public static boolean isWorker(@Nullable EngineModule module) {
        return WORKER.isInstance(module);
    }

    /** The disposer for instances that no container made. */
    public static void close(EngineModule instance) throws Exception {
        if (instance instanceof AutoCloseable closeable) {
            closeable.close();
        }
    }

    public boolean isFresh() {
        return disposer != null;
    }

    /** Destroys an instance whose run is over. */
    @FunctionalInterface
    public interface Disposer {

        void dispose(EngineModule instance) throws Exception;
    }
}
