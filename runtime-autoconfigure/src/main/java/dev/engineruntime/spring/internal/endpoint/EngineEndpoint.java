package dev.engineruntime.spring.internal.endpoint;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.text.Json;
import dev.engineruntime.spring.internal.settings.ChangingWarnings;
import dev.engineruntime.spring.internal.story.PreviousRuns;
import dev.engineruntime.spring.internal.watch.Watch;
import dev.engineruntime.spring.internal.watch.WorkReport;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;

/** The reports. The operations are in the extensions, because who may see messages differs between the web and JMX. */
@Endpoint(id = "engine", defaultAccess = Access.READ_ONLY)
public final class EngineEndpoint {

    private final HostedEngine engine;
    private final EndpointRules rules;
    private final ChangingWarnings warnings;
    private final PreviousRuns previousRuns;

    private final Supplier<Watch> watch;

    EngineEndpoint(
            HostedEngine engine,
            EndpointRules rules,
            ChangingWarnings warnings,
            PreviousRuns previousRuns,
            Supplier<Watch> watch) {
        this.watch = watch;
        this.engine = engine;
        this.rules = rules;
        this.warnings = warnings;
        this.previousRuns = previousRuns;
    }

    Json status(@Nullable String withheld) {
        return engine.reports().status(withheld);
    }

    Json failurePolicy() {
        return engine.reports().failurePolicy();
    }

    Json story(@Nullable String withheld) {
        return engine.reports().story(withheld).put("previousRuns", previousRuns.report(withheld));
    }

    Json work(@Nullable String withheld) {
        return new WorkReport(withheld).of(watch.get().reportedAfresh());
    }

    /** The refusal of an id that names no module. It may well name work that is only watched. */
    CommandRefusedException unknownModule(String id) {
        return watch.get().reported().stream()
                .filter(entry -> entry.id().equals(id))
                .map(WorkReport::adoptWith)
                .filter(Objects::nonNull)
                .map(property -> new CommandRefusedException(
                        CommandRefusedException.Reason.UNKNOWN_MODULE,
                        "'" + id + "' is only watched. To make a module of it, set " + property + "."))
                .findFirst()
                .orElseGet(() -> engine.unknownModule(id));
    }

    Json diagnostics() {
        Json report = engine.reports().diagnostics();
        List<?> aboutModules = (List<?>) report.map().getOrDefault("warnings", List.of());
        return report.put(
                        "warnings",
                        Stream.concat(aboutModules.stream(), warnings.all().stream())
                                .toList())
                .put("commandsEnabled", rules.allowCommands());
    }

    @Nullable
    Json module(String id, @Nullable String withheld) {
        return engine.reports().module(id, withheld);
    }
}
