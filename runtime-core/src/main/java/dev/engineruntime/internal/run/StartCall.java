package dev.engineruntime.internal.run;

import dev.engineruntime.EngineModule;
import dev.engineruntime.internal.model.OwedCleanUps;
import dev.engineruntime.internal.model.Run;
import dev.engineruntime.internal.model.StopSignal;

/** The call of {@code start}, and the call of {@code stop} that it is owed from the moment that it begins. */
final class StartCall implements OwedCleanUps.CleanUp {

    private final Kernel kernel;
    private final Run run;
    private final EngineModule module;
    private final RunContext context;

    StartCall(Kernel kernel, Run run, EngineModule module, RunContext context) {
        this.kernel = kernel;
        this.run = run;
        this.module = module;
        this.context = context;
    }

    void start() throws Exception {
        kernel.owedCleanUps().add(this);
        // An emergency stop that has already looked would miss it.
        if (kernel.loop().isHalted()) {
            kernel.owedCleanUps().claim(this);
            return;
        }
        kernel.observed(run.slot(), "start", () -> module.start(context)).run();
    }

    @Override
    public void run() throws Exception {
        kernel.observed(run.slot(), "stop", () -> module.stop(context)).run();
    }

    @Override
    public String moduleId() {
        return run.slot().id();
    }

    @Override
    public StopSignal signal() {
        return run.signal();
    }
}
