package dev.engineruntime.spring.internal.health;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.internal.host.EngineView;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.ModuleView;
import dev.engineruntime.internal.text.Json;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.context.EngineAttachment;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.health.contributor.CompositeHealthContributor;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthContributor;
import org.springframework.boot.health.contributor.HealthContributors;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;

/** The {@code engine} contributor, with a child per module. It never shows a message. */
final class ModulesHealthContributor implements CompositeHealthContributor, EngineAttachment {

    static final String PREFIX = "engine/";

    private static final ThreadLocal<Boolean> UNWANTED = new ThreadLocal<>();

    private final HostedEngine engine;
    private volatile boolean modulesKnown;

    ModulesHealthContributor(HostedEngine engine) {
        this.engine = engine;
    }

    /**
     * Ends the listing in progress on this thread. Actuator goes through every child of every contributor for each
     * group, member or not, which would make a probe slower with each module.
     */
    static void listNoFurther() {
        UNWANTED.set(true);
    }

    @Override
    public Stream<HealthContributors.Entry> stream() {
        UNWANTED.set(false);
        EngineView view = engine.view();
        return view.eachModule()
                .takeWhile(module -> !Boolean.TRUE.equals(UNWANTED.get()))
                .map(module -> new HealthContributors.Entry(HealthText.name(module.id()), indicator(view, module)));
    }

    @Override
    public void attach(HostedEngine attached) {
        modulesKnown = true;
    }

    @Override
    public @Nullable HealthContributor getContributor(String name) {
        // Boot checks the members of health groups before the modules are known.
        if (!modulesKnown) {
            return (HealthIndicator) () -> Health.unknown().build();
        }
        String id = HealthText.id(name);
        EngineView view = engine.view();
        ModuleView module = id == null ? null : view.find(id);
        return module == null ? null : indicator(view, module);
    }

    private static HealthIndicator indicator(EngineView view, ModuleView module) {
        return () -> {
            EngineFailure failure = module.lastFailure();
            ModuleHealth health = module.health();
            Json details = Json.object()
                    .put("state", module.state())
                    .put("required", module.required())
                    .put("health", health == null ? null : health.status())
                    .put("restartCount", module.restartCount())
                    .put("consecutiveFailures", module.consecutiveFailures())
                    .put("nextRestartAt", module.nextRestartAt())
                    .put("lastFailure", failure == null ? null : describe(failure));
            return Health.status(status(view, module))
                    .withDetails(details.map())
                    .build();
        };
    }

    private static String describe(EngineFailure failure) {
        String type = failure.exceptionType();
        return Text.kebab(failure.kind()) + " in phase " + Text.kebab(failure.phase())
                + (type == null ? "" : ": " + HealthText.escaped(type));
    }

    // Any other status outranks UNKNOWN, so a module that the application can do without never turns it down.
    private static Status status(EngineView view, ModuleView module) {
        if (module.ready()) {
            return module.off() ? Status.UNKNOWN : Status.UP;
        }
        return view.isMissed(module) ? Status.DOWN : Status.UNKNOWN;
    }
}
