package dev.engineruntime.internal.activation;

import dev.engineruntime.EngineModule;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.OwedCleanUps;
import dev.engineruntime.internal.model.StopSignal;

/** Calls {@code start}. Once that has begun, {@code stop} must follow, and this object is the clean-up that calls it. */
final class StartCall implements OwedCleanUps.CleanUp {

    private final Kernel kernel;
    private final Activation activation;
    private final EngineModule module;
    private final ActivationContext context;

    StartCall(Kernel kernel, Activation activation, EngineModule module, ActivationContext context) {
        this.kernel = kernel;
        this.activation = activation;
        this.module = module;
        this.context = context;
    }

    void start() throws Exception {
        kernel.owedCleanUps().add(this);
        // An emergency stop may already have collected the clean-ups, and would never stop this module.
        if (kernel.loop().isHalted()) {
            kernel.owedCleanUps().claim(this);
            return;
        }
        kernel.observed(activation.slot(), "start", () -> module.start(context)).run();
    }

    @Override
    public void run() throws Exception {
        kernel.observed(activation.slot(), "stop", () -> module.stop(context)).run();
    }

    @Override
    public String moduleId() {
        return activation.slot().id();
    }

    @Override
    public StopSignal signal() {
        return activation.signal();
    }
}
