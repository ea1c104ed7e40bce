package dev.engineruntime.spring.internal.health;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.internal.host.EngineView;
import dev.engineruntime.internal.host.HostedEngine;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The runtimes that this context's probes answer for. A child context shares its parent's health indicators, so its
 * runtime joins the parent's here.
 */
final class ProbedEngines implements AutoCloseable {

    private final List<HostedEngine> engines = new CopyOnWriteArrayList<>();
    private final HostedEngine own;
    private final @Nullable ProbedEngines parent;

    ProbedEngines(HostedEngine own, @Nullable ProbedEngines parent) {
        this.own = own;
        this.parent = parent;
        for (ProbedEngines level = this; level != null; level = level.parent) {
            level.engines.add(0, own);
        }
    }

    /** The view of a runtime that is down, or else of the newest. */
    EngineView worst(Predicate<EngineView> isUp) {
        EngineView newest = null;
        for (HostedEngine engine : engines) {
            EngineView probes = engine.view();
            if (!isUp.test(probes)) {
                return probes;
            }
            newest = newest == null ? probes : newest;
        }
        return requireNonNull(newest);
    }

    @Override
    public void close() {
        for (ProbedEngines level = parent; level != null; level = level.parent) {
            level.engines.remove(own);
        }
    }
}
