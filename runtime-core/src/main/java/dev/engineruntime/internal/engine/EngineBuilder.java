package dev.engineruntime.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.EngineClock;
import dev.engineruntime.EngineEvent;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.FailurePolicyOptions;
import dev.engineruntime.GroupOptions;
import dev.engineruntime.ModuleOptions;
import dev.engineruntime.internal.config.EngineDraft;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.host.Limits;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The builder behind {@code EngineRuntime.builder()}. */
public final class EngineBuilder implements EngineRuntime.Builder {

    private final EngineDraft draft = new EngineDraft();
    private final List<ModuleDefinition> definitions = new ArrayList<>();
    private final List<Consumer<? super EngineEvent>> listeners = new ArrayList<>();

    private Consumer<? super EngineFailure> owner = failure -> {};

    @Override
    public EngineRuntime.Builder module(String id, EngineModule module, Consumer<ModuleOptions> options) {
        definitions.add(ModuleDefinition.of(id, ModuleKind.DECLARED, ModuleSource.of(module), 0, options));
        return this;
    }

    @Override
    public EngineRuntime.Builder replicas(
            String id, int count, Supplier<? extends EngineModule> factory, Consumer<ModuleOptions> options) {
        Limits.between(ModuleDeclaration.keyOf(id) + ".replicas", count, 1, ModuleDeclaration.MAX_REPLICAS);
        definitions.add(ModuleDefinition.of(
                id, ModuleKind.DECLARED, ModuleSource.fresh(factory, ModuleSource::close), count, options));
        return this;
    }

    @Override
    public EngineRuntime.Builder defaults(Consumer<ModuleOptions> options) {
        options.accept(draft.defaults());
        return this;
    }

    @Override
    public EngineRuntime.Builder group(String name, Consumer<GroupOptions> options) {
        options.accept(draft.group(requireNonNull(name, "name")));
        return this;
    }

    @Override
    public EngineRuntime.Builder supervision(Consumer<GroupOptions> options) {
        options.accept(draft.rootGroup());
        return this;
    }

    @Override
    public EngineRuntime.Builder failurePolicy(Consumer<FailurePolicyOptions> options) {
        options.accept(draft.failurePolicy());
        return this;
    }

    @Override
    public EngineRuntime.Builder concurrent(boolean concurrent) {
        draft.concurrent(concurrent);
        return this;
    }

    @Override
    public EngineRuntime.Builder dynamicModules(int maxModules) {
        draft.dynamicEnabled(true);
        draft.maxDynamicModules(maxModules);
        return this;
    }

    @Override
    public EngineRuntime.Builder checkConcurrency(int blockingChecks) {
        draft.checkConcurrency(blockingChecks);
        return this;
    }

    @Override
    public EngineRuntime.Builder storyCapacity(int events) {
        draft.storyCapacity(events);
        return this;
    }

    @Override
    public EngineRuntime.Builder stallTimeout(Duration timeout) {
        draft.stallTimeout(timeout);
        return this;
    }

    @Override
    public EngineRuntime.Builder clock(EngineClock source) {
        draft.clock(requireNonNull(source, "clock"));
        return this;
    }

    @Override
    public EngineRuntime.Builder randomSeed(long seed) {
        draft.randomSeed(seed);
        return this;
    }

    @Override
    public EngineRuntime.Builder listener(Consumer<? super EngineEvent> listener) {
        listeners.add(requireNonNull(listener, "listener"));
        return this;
    }

    @Override
    public EngineRuntime.Builder onShutdown(Consumer<? super EngineFailure> newOwner) {
        owner = requireNonNull(newOwner, "owner");
        return this;
    }

    @Override
    public EngineRuntime build() {
        Consumer<? super EngineFailure> told = owner;
        draft.onShutdown((runtime, failure) -> {
            runtime.pause();
            told.accept(failure);
        });
        Engine engine = new Engine(draft.settings(), draft.hostServices());
        engine.define(List.copyOf(definitions), List.of());
        listeners.forEach(listener -> engine.subscribe("listener", listener));
        return engine.runtime();
    }
}
