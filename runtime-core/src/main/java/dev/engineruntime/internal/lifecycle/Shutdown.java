package dev.engineruntime.internal.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleFailedException;
import dev.engineruntime.internal.activation.Activations;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.activation.Walk;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Slot;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One stop of the runtime: the drain, and then every module in reverse. Later requests to stop join it. */
final class Shutdown {

    private final Kernel kernel;
    private final Activations activations;
    private final Drain drain;
    private final Runnable over;
    private final List<ModuleFailedException> failures = new ArrayList<>();
    private final Map<Slot, ModuleFailedException> notStopped = new LinkedHashMap<>();
    private @Nullable Walk<Slot> walk;
    private boolean stopsEverything;
    private boolean drained;
    private boolean held;
    private boolean halted;

    /**
     * Makes a shutdown that has not begun.
     *
     * @param drain makes the drain from the callback that it must run when it has finished
     * @param over runs once the modules have stopped
     */
    Shutdown(
            Kernel kernel,
            Activations activations,
            Function<Runnable, Drain> drain,
            boolean stopsEverything,
            Runnable over) {
        this.kernel = kernel;
        this.activations = activations;
        this.stopsEverything = stopsEverything;
        this.over = over;
        this.drain = drain.apply(this::drained);
    }

    Drain drain() {
        return drain;
    }

    /** From now on, no failure keeps a module from being stopped. */
    void stopEverything() {
        stopsEverything = true;
    }

    /** Keeps the modules running after the drain, until {@link #release}, so that Spring can stop listeners first. */
    void holdAfterDrain(Runnable whenDrained) {
        held = true;
        drain.holdForHost(whenDrained);
    }

    void release() {
        held = false;
        drain.release();
        if (drained && walk == null) {
            stopModules();
        }
    }

    void stopFailed(Activation activation, FailureRecord failure, FailureCause cause) {
        ModuleFailedException exception = new ModuleFailedException(failure, cause.thrown());
        failures.add(exception);
        if (activation.isStuck() || activation.failsRuntimeStop()) {
            notStopped.putIfAbsent(activation.slot(), exception);
        }
    }

    /** Every failure of this stop, including those of modules that stopped all the same. */
    Collection<ModuleFailedException> failures() {
        return failures;
    }

    /** The first failure of a module that did not stop, even if its stuck thread has ended since. */
    @Nullable
    ModuleFailedException unresolved() {
        return notStopped.values().stream().findFirst().orElse(null);
    }

    private void drained() {
        drained = true;
        if (!held) {
            stopModules();
        }
    }

    private void stopModules() {
        boolean again = halted;
        halted = false;
        walk = Walk.allModules(
                kernel,
                /* reverse= */ true,
                (slot, done) -> {
                    if (again && notStopped.containsKey(slot)) {
                        done.run();
                    } else {
                        stop(slot, done);
                    }
                },
                () -> {
                    if (halted && stopsEverything) {
                        stopModules();
                    } else {
                        over.run();
                    }
                });
    }

    private void stop(Slot slot, Runnable done) {
        // A closing process has no time to wait out a stuck thread twice.
        activations.stops().stopForRuntime(slot, !kernel.facts().isClosed(), () -> {
            if (slot.activation() != null) {
                notStopped.computeIfAbsent(slot, this::stillStuck);
                if (!stopsEverything) {
                    halted = true;
                    requireNonNull(walk).halt();
                }
            }
            done.run();
        });
    }

    private ModuleFailedException stillStuck(Slot slot) {
        FailureRecord failure = new FailureRecord(
                EngineFailure.Phase.STOP,
                EngineFailure.Kind.TIMED_OUT,
                slot.id(),
                slot.instance().version(),
                null,
                "It is still stuck",
                kernel.loop().instant());
        return new ModuleFailedException(failure, null);
    }
}
