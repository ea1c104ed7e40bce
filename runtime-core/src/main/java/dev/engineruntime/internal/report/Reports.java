package dev.engineruntime.internal.report;

import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.host.EngineReports;
import dev.engineruntime.internal.text.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The reports of one moment. */
public record Reports(
        Probes probes,
        EngineSettings settings,
        EngineClock clock,
        Timeline timeline,
        List<String> warnings,
        DrainReport drain)
        implements EngineReports {

    @Override
    public Json status(@Nullable String withheld) {
        return new StatusReport(probes, withheld).status(modules().inDeclaredOrder());
    }

    @Override
    public Json story(@Nullable String withheld) {
        return new StatusReport(probes, withheld)
                .story(clock.instant(), modules().inDeclaredOrder(), timeline.events());
    }

    @Override
    public @Nullable Json module(String id, @Nullable String withheld) {
        ModuleSnapshot module = modules().find(id);
        return module == null ? null : new StatusReport(probes, withheld).module(module);
    }

    @Override
    public Json failurePolicy() {
        return DiagnosticsReport.failurePolicy(settings.policy());
    }

    @Override
    public Json diagnostics() {
        return new DiagnosticsReport(settings, probes, modules().inDeclaredOrder()).diagnostics(warnings, drain);
    }

    private ModuleTable modules() {
        return probes.runtime().modules();
    }
}
