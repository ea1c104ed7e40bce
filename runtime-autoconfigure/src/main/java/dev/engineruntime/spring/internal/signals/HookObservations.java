package dev.engineruntime.spring.internal.signals;

import dev.engineruntime.internal.host.HookObserver;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.internal.context.EngineAttachment;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import org.springframework.beans.factory.ObjectProvider;

/** Makes an observation of each start, stop and check. */
final class HookObservations implements HookObserver, EngineAttachment {

    private final ObjectProvider<ObservationRegistry> provider;
    private volatile ObservationRegistry registry = ObservationRegistry.NOOP;

    HookObservations(ObjectProvider<ObservationRegistry> provider) {
        this.provider = provider;
    }

    @Override
    public void attach(HostedEngine engine) {
        registry = provider.getIfUnique(() -> ObservationRegistry.NOOP);
    }

    @Override
    @SuppressWarnings("MustBeClosedChecker") // The span closes the scope.
    public HookObserver.Span begin(String hook, ModuleKind kind, String roleId, String moduleId, boolean onThisThread) {
        // An adopted bean is checked every second, which would flood a trace store.
        if (kind == ModuleKind.ADOPTED && hook.equals("check")) {
            return thrown -> {};
        }
        // Dynamic modules share one tag: their ids are unbounded, and each tag value makes a timer of its own.
        Observation observation = Observation.createNotStarted("engine.module." + hook, registry)
                .lowCardinalityKeyValue("module", kind == ModuleKind.DYNAMIC ? "(dynamic)" : roleId)
                .highCardinalityKeyValue("module.id", moduleId)
                .start();
        Observation.Scope scope = onThisThread ? observation.openScope() : Observation.Scope.NOOP;
        return thrown -> {
            scope.close();
            if (thrown != null) {
                observation.error(Throwables.forLog(thrown));
            }
            observation.stop();
        };
    }
}
