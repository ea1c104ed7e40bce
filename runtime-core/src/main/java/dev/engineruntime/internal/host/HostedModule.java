package dev.engineruntime.internal.host;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import java.time.Duration;

/** A host's own module, such as a child process, which needs to know more than an application's does. */
public abstract class HostedModule implements EngineModule {

    protected abstract void onStart(Context context) throws Exception;

    protected abstract void onStop(Context context) throws Exception;

    @Override
    public final void start(ModuleContext context) throws Exception {
        onStart((Context) context);
    }

    @Override
    public final void stop(ModuleContext context) throws Exception {
        onStop((Context) context);
    }

    /** Every context that the runtime makes is one. */
    public interface Context extends ModuleContext {

        /** Whether an operator asked for this start, which then also starts what was off on purpose. */
        boolean isCommanded();

        /** Whether the stop is the whole runtime's, rather than that of this module or its scope. */
        boolean isRuntimeStopping();

        Duration stopTimeout();
    }
}
