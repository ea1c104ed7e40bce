package dev.engineruntime.spring.internal.health;

import dev.engineruntime.ModuleHealth;
import dev.engineruntime.internal.engine.Engine;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.report.Board;
import dev.engineruntime.internal.report.Json;
import dev.engineruntime.internal.report.ModuleSnapshot;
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

    private final Board board;
    private volatile boolean modulesKnown;

    ModulesHealthContributor(Board board) {
        this.board = board;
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
        return board.eachModule()
                .takeWhile(module -> !Boolean.TRUE.equals(UNWANTED.get()))
                .map(module -> new HealthContributors.Entry(HealthText.name(module.id()), indicator(module)));
    }

    @Override
    public void attach(Engine engine) {
        modulesKnown = true;
    }

    @Override
    public @Nullable HealthContributor getContributor(String name) {
        // Boot checks the members of health groups before the modules are known.
        if (!modulesKnown) {
            return (HealthIndicator) () -> Health.unknown().build();
        }
        String id = HealthText.id(name);
        ModuleSnapshot module = id == null ? null : board.module(id);
        return module == null ? null : indicator(module);
    }

    private HealthIndicator indicator(ModuleSnapshot module) {
        return () -> {
            FailureRecord failure = module.lastFailure();
            ModuleHealth health = module.health();
            Json details = Json.object()
                    .put("state", module.state())
                    .put("required", module.required())
                    .put("health", health == null ? null : health.status())
                    .put("restartCount", module.restartCount())
                    .put("consecutiveFailures", module.consecutiveFailures())
                    .put("nextRestartAt", module.nextRestartAt())
                    .put("lastFailure", failure == null ? null : describe(failure));
            return Health.status(status(module)).withDetails(details.map()).build();
        };
    }

    private static String describe(FailureRecord failure) {
        String type = failure.exceptionType();
        return Text.kebab(failure.kind()) + " in phase " + Text.kebab(failure.phase())
                + (type == null ? "" : ": " + HealthText.escaped(type));
    }

    // Any other status outranks UNKNOWN, so a module that the application can do without never turns it down.
    private Status status(ModuleSnapshot module) {
        if (module.ready()) {
            return Status.UP;
        }
        return module.required() && !board.isReady(module.role().id()) ? Status.DOWN : Status.UNKNOWN;
    }
}
