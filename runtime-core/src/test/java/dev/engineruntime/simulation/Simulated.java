package dev.engineruntime.simulation;

import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.engine.Commands;
import dev.engineruntime.internal.host.HookObserver;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.ModuleSnapshot;
import dev.engineruntime.internal.report.Probes;
import dev.engineruntime.internal.threads.Watchdog;
import java.util.List;

/** A runtime's real deciding parts, on the world's time and threads. */
record Simulated(World world, FaultyLoop loop, Kernel kernel, Commands commands, Watchdog watchdog) {

    static Simulated of(EngineSettings settings, World world, Runnable owner) {
        FaultyLoop loop = new FaultyLoop(world);
        Kernel kernel = Kernel.of(settings, world, loop, world, HookObserver.NONE);
        Watchdog watchdog = new Watchdog(loop, kernel.jobs(), world, settings.stallTimeout(), reason -> {});
        return new Simulated(world, loop, kernel, new Commands(kernel, failure -> owner.run()), watchdog);
    }

    /** One turn of the loop's thread. Says whether there was something to decide. */
    boolean turn() {
        boolean decides = loop.prepareNext();
        if (decides) {
            loop.decideNext();
        }
        if (!loop.isHalted()) {
            kernel.jobs().dispatch();
            loop.runEffects();
            kernel.jobs().dispatchDeliveries();
        }
        return decides;
    }

    Probes probes() {
        return Probes.of(
                kernel.snapshots().latest(),
                watchdog.breakdown(),
                false,
                kernel.settings().liveWhenFailed(),
                world.nanoTime());
    }

    List<ModuleSnapshot> modules() {
        return kernel.snapshots().latest().modules().inDeclaredOrder();
    }

    Slot slot(String id) {
        return kernel.topology().find(id).get(0);
    }
}
