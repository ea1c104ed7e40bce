package dev.engineruntime.internal.report;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.EngineStatus;
import dev.engineruntime.ModuleStatus;
import dev.engineruntime.RuntimeState;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The status as the Java API gives it. */
public record StatusView(Probes probes, List<ModuleStatus> modules) implements EngineStatus {

    @Override
    public RuntimeState state() {
        return probes.runtime().state();
    }

    @Override
    public boolean live() {
        return probes.live();
    }

    @Override
    public boolean ready() {
        return probes.ready();
    }

    @Override
    public int restartCount() {
        return probes.runtime().restartCount();
    }

    @Override
    public boolean canRestart() {
        return probes.runtime().restartRules().allow(probes.now());
    }

    @Override
    public @Nullable String activeWindow() {
        Probes.Window window = probes.window();
        return window == null ? null : window.name();
    }

    @Override
    public @Nullable Instant activeWindowEndsAt() {
        Probes.Window window = probes.window();
        return window == null ? null : window.endsAt();
    }

    @Override
    public @Nullable EngineFailure lastFailure() {
        return probes.runtime().lastFailure();
    }

    @Override
    public String toString() {
        return state() + " " + modules;
    }
}
