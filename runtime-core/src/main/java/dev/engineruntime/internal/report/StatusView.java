package dev.engineruntime.internal.report;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleState;
import dev.engineruntime.ModuleStatus;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.EngineView;
import dev.engineruntime.internal.host.ModuleView;
import dev.engineruntime.internal.loop.Deadline;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The status as the Java API gives it. */
public record StatusView(Probes probes) implements EngineView {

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
    public List<ModuleStatus> modules() {
        return Collections.unmodifiableList(table().inDeclaredOrder());
    }

    @Override
    public String livenessReason() {
        return probes.livenessReason();
    }

    @Override
    public String readinessReason() {
        return probes.readinessReason();
    }

    @Override
    public Map<String, Object> probeDetails(String reason) {
        return probes.details(reason);
    }

    @Override
    public boolean isClosed() {
        return probes.runtime().restartRules().standing() == CommandRefusedException.Reason.CLOSED;
    }

    @Override
    public @Nullable Duration restartBackoffLeft() {
        RestartRules rules = probes.runtime().restartRules();
        Deadline ends = rules.backoffEnds();
        return ends == null || rules.standing() != null ? null : Duration.ofNanos(ends.nanos() - probes.now());
    }

    @Override
    public @Nullable ModuleView find(String id) {
        return table().find(id);
    }

    @Override
    public Stream<? extends ModuleView> eachModule() {
        return table().each();
    }

    @Override
    public int count(ModuleState state) {
        return table().count(state);
    }

    @Override
    public boolean isMissed(ModuleView module) {
        ModuleSnapshot own = (ModuleSnapshot) module;
        return (own.role().settings().gatesReadiness() || (module.required() && module.givenUp()))
                && !table().isRoleReady(own);
    }

    @Override
    public ModuleStatus module(String id) {
        ModuleSnapshot module = table().find(id);
        if (module == null) {
            throw new NoSuchElementException("There is no module '" + id + "'");
        }
        return module;
    }

    private ModuleTable table() {
        return probes.runtime().modules();
    }

    @Override
    public String toString() {
        return state() + " " + modules();
    }
}
