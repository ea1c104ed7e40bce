package dev.engineruntime.spring.internal.signals;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleState;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.EngineView;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.ModuleView;
import dev.engineruntime.internal.text.Text;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** The meters. They read snapshots when they are scraped, so a transition pays nothing for them. */
final class EngineMeters {

    private final HostedEngine engine;
    private final MeterRegistry registry;

    @GuardedBy("this")
    private final Map<String, Registered> modules = new HashMap<>();

    EngineMeters(HostedEngine engine, MeterRegistry registry) {
        this.engine = engine;
        this.registry = registry;
    }

    /** Modules can be added to the running engine by the application, or because work appears that is adopted. */
    void register(boolean mayGainModules) {
        for (RuntimeState state : RuntimeState.values()) {
            gauge(
                    "engine.runtime.state",
                    "1 for the state that the runtime is in",
                    Tags.of("state", state.name()),
                    self -> flag(self.view().state() == state));
        }
        for (ModuleState state : ModuleState.values()) {
            gauge(
                    "engine.modules",
                    "Modules in each state",
                    Tags.of("state", state.name()),
                    self -> self.view().count(state));
        }
        for (String window :
                List.of(EngineView.STARTUP_WARMUP, EngineView.SHUTDOWN_DRAIN, EngineView.RESTART_BACKOFF)) {
            gauge(
                    "engine.window.active",
                    "1 for the active window",
                    Tags.of("window", window),
                    self -> flag(window.equals(self.view().activeWindow())));
        }
        gauge(
                "engine.requests.in.flight",
                "Application requests that a drain would wait for",
                Tags.empty(),
                self -> self.gate().inFlight());
        counter(
                "engine.runtime.restarts",
                "Accepted restarts of the whole runtime",
                Tags.empty(),
                self -> self.view().restartCount());
        engine.view().modules().forEach(module -> follow(module.id()));
        if (mayGainModules) {
            engine.subscribe("meters", event -> {
                if (event.type().equals("module_added") || event.type().equals("module_removed")) {
                    follow(requireNonNull(event.moduleId()));
                }
            });
        }
    }

    private synchronized void follow(String id) {
        ModuleView module = engine.view().find(id);
        Registered known = modules.get(id);
        if (known != null && (module == null || module.order() != known.order())) {
            modules.remove(id);
            known.meters().forEach(registry::remove);
            // Also remove the timers that Micrometer has made from the module's observations.
            for (String hook : List.of("start", "stop", "check", "start.active", "stop.active", "check.active")) {
                registry.find("engine.module." + hook)
                        .tag("module", id)
                        .meters()
                        .forEach(registry::remove);
            }
        }
        if (module != null) {
            modules.computeIfAbsent(id, unused -> new Registered(module.order(), metersOf(module)));
        }
    }

    private List<Meter> metersOf(ModuleView module) {
        String id = module.id();
        Tags tags = Tags.of("module", id, "required", String.valueOf(module.required()));
        List<Meter> meters = new ArrayList<>(List.of(
                gauge("engine.module.up", "1 while the module is ready", tags, read(id, now -> flag(now.ready()))),
                gauge(
                        "engine.module.failed",
                        "1 from a failure until the module has been healthy again for a while",
                        tags,
                        read(id, now -> flag(now.givenUp() || (now.consecutiveFailures() > 0 && !now.off())))),
                gauge(
                        "engine.module.off",
                        "1 while the application keeps the module off on purpose",
                        tags,
                        read(id, now -> flag(now.off()))),
                gauge(
                        "engine.module.gave.up",
                        "1 while supervision has given up on the module",
                        tags,
                        read(id, now -> flag(now.givenUp()))),
                gauge(
                        "engine.module.check.failures",
                        "Broken check results in a row",
                        tags,
                        read(id, ModuleView::checkFailures)),
                counter("engine.module.restarts", "Automatic restarts", tags, read(id, now ->
                        (double) now.restartCount()))));
        for (EngineFailure.Kind kind : EngineFailure.Kind.values()) {
            meters.add(counter(
                    "engine.module.failures", "Failures by kind", tags.and("kind", Text.kebab(kind)), read(id, now ->
                            (double) now.failures(kind))));
        }
        return meters;
    }

    private Meter gauge(String name, String description, Tags tags, ToDoubleFunction<HostedEngine> value) {
        return Gauge.builder(name, engine, value)
                .description(description)
                .tags(tags)
                .register(registry);
    }

    private Meter counter(String name, String description, Tags tags, ToDoubleFunction<HostedEngine> value) {
        return FunctionCounter.builder(name, engine, value)
                .description(description)
                .tags(tags)
                .register(registry);
    }

    private static ToDoubleFunction<HostedEngine> read(String id, ToDoubleFunction<ModuleView> value) {
        return self -> {
            ModuleView module = self.view().find(id);
            return module == null ? 0 : value.applyAsDouble(module);
        };
    }

    private static double flag(boolean set) {
        return set ? 1 : 0;
    }

    private record Registered(long order, List<Meter> meters) {}
}
