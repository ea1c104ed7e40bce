package dev.engineruntime.internal.report;

import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.host.EngineReports;
import dev.engineruntime.internal.text.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The reports of one moment. */
public record Reports(
        StatusView view, EngineSettings settings, EngineClock clock, Timeline timeline, List<String> warnings)
        implements EngineReports {

    @Override
    public Json status(@Nullable String withheld) {
        return new StatusReport(view.probes(), withheld).status(view.board().modules());
    }

    @Override
    public Json story(@Nullable String withheld) {
        return new StatusReport(view.probes(), withheld)
                .story(clock.instant(), view.board().modules(), timeline.events());
    }

    @Override
    public @Nullable Json module(String id, @Nullable String withheld) {
        ModuleSnapshot module = view.board().module(id);
        return module == null ? null : new StatusReport(view.probes(), withheld).module(module);
    }

    @Override
    public Json failurePolicy() {
        return DiagnosticsReport.failurePolicy(settings.policy());
    }

    @Override
    public Json diagnostics() {
        return new DiagnosticsReport(settings, view.probes(), view.board().modules()).diagnostics(warnings);
    }
}
