package dev.engineruntime.internal.activation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.internal.model.Instance;
import dev.engineruntime.internal.model.OwedCleanUps;
import dev.engineruntime.internal.model.StopSignal;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code initialize}, and first makes the module's instance if there is none. If the runtime made the instance, this
 * object is also the clean-up that closes it.
 */
final class InitializeCall implements OwedCleanUps.CleanUp {

    private final OwedCleanUps owedCleanUps;
    private final ModuleSource source;
    private final ModuleContext context;
    private @Nullable EngineModule module;
    private @Nullable String version;
    private boolean mustClose;

    InitializeCall(OwedCleanUps owedCleanUps, Instance instance, ModuleContext context) {
        this.owedCleanUps = owedCleanUps;
        this.source = instance.source();
        this.module = instance.module();
        this.version = source.version();
        this.context = context;
    }

    void initialize() throws Exception {
        if (module == null) {
            module = requireNonNull(source.factory().get(), "The module's factory returned null");
            mustClose = source.isFresh() || (source.makesInstances() && module instanceof AutoCloseable);
            if (mustClose) {
                owedCleanUps.add(this);
            }
        }
        if (version == null && source.makesInstances()) {
            version = ModuleSource.versionOf(module);
        }
        module.initialize(context);
    }

    void handOverTo(Instance instance) {
        instance.adopt(module, version, mustClose ? this : null);
    }

    @Override
    public void run() throws Exception {
        ModuleSource.Disposer disposer = requireNonNullElse(source.disposer(), ModuleSource::close);
        disposer.dispose(requireNonNull(module));
    }

    @Override
    public String moduleId() {
        return context.id();
    }

    @Override
    public @Nullable StopSignal signal() {
        return null;
    }
}
