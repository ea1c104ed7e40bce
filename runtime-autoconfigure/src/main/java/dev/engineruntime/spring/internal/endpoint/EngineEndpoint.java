package dev.engineruntime.spring.internal.endpoint;

import dev.engineruntime.internal.engine.Engine;
import dev.engineruntime.internal.report.DiagnosticsReport;
import dev.engineruntime.internal.report.Json;
import dev.engineruntime.internal.report.ModuleSnapshot;
import dev.engineruntime.internal.report.StatusReport;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;

/** The reports. The operations are in the extensions, because who may see messages differs between the web and JMX. */
@Endpoint(id = "engine", defaultAccess = Access.READ_ONLY)
public final class EngineEndpoint {

    private final Engine engine;
    private final EndpointRules rules;

    EngineEndpoint(Engine engine, EndpointRules rules) {
        this.engine = engine;
        this.rules = rules;
    }

    Json status(@Nullable String withheld) {
        return new StatusReport(engine.probes(), withheld).status(engine.board().modules());
    }

    Json failurePolicy() {
        return DiagnosticsReport.failurePolicy(engine.settings().policy());
    }

    Json story(@Nullable String withheld) {
        return new StatusReport(engine.probes(), withheld)
                .story(
                        engine.clock().instant(),
                        engine.board().modules(),
                        engine.journal().timeline().events());
    }

    Json diagnostics() {
        return new DiagnosticsReport(
                        engine.settings(), engine.probes(), engine.board().modules())
                .diagnostics(engine.warnings())
                .put("commandsEnabled", rules.allowCommands());
    }

    @Nullable
    Json module(String id, @Nullable String withheld) {
        ModuleSnapshot module = engine.board().module(id);
        return module == null ? null : new StatusReport(engine.probes(), withheld).module(module);
    }
}
