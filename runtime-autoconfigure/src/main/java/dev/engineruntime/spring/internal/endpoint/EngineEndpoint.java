package dev.engineruntime.spring.internal.endpoint;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.text.Json;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;

/** The reports. The operations are in the extensions, because who may see messages differs between the web and JMX. */
@Endpoint(id = "engine", defaultAccess = Access.READ_ONLY)
public final class EngineEndpoint {

    private final HostedEngine engine;
    private final EndpointRules rules;

    EngineEndpoint(HostedEngine engine, EndpointRules rules) {
        this.engine = engine;
        this.rules = rules;
    }

    Json status(@Nullable String withheld) {
        return engine.reports().status(withheld);
    }

    Json failurePolicy() {
        return engine.reports().failurePolicy();
    }

    Json story(@Nullable String withheld) {
        return engine.reports().story(withheld);
    }

    Json diagnostics() {
        return engine.reports().diagnostics().put("commandsEnabled", rules.allowCommands());
    }

    @Nullable
    Json module(String id, @Nullable String withheld) {
        return engine.reports().module(id, withheld);
    }
}
