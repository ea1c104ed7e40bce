package dev.engineruntime.spring.internal.settings;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.internal.config.EngineDraft;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.config.InvalidSetting;
import dev.engineruntime.internal.config.ModuleDraft;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.cloud.CloudPlatform;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.ConfigurableEnvironment;

/** The application's engine configuration, bound and checked. */
public final class EngineKeys {

    private static final Duration KUBERNETES_DRAIN_DELAY = Duration.ofSeconds(5);

    private final KeyScan scan;
    private final EngineProperties properties;
    private final boolean onKubernetes;
    private final OptionsMapper mapper;

    public EngineKeys(ConfigurableEnvironment environment, @Nullable ClassLoader classLoader) {
        this.scan = new KeyScan(environment);
        this.properties = new Binder(scan.sources).bindOrCreate("engine", EngineProperties.class);
        this.onKubernetes = CloudPlatform.KUBERNETES.isActive(environment);
        this.mapper = new OptionsMapper(properties.defaults(), classLoader);
    }

    public EngineProperties properties() {
        return properties;
    }

    public List<String> warnings() {
        return scan.warnings;
    }

    /** Runs work that may find a bad setting, and adds to the error where that was set. */
    public <T> T located(Supplier<T> work) {
        try {
            return work.get();
        } catch (InvalidSetting invalid) {
            throw scan.origins.locate(invalid);
        }
    }

    /**
     * The options of one module.
     *
     * @param ids turns an id as it was written into the module's own
     */
    public ModuleDraft options(String id, @Nullable ModuleProperties keys, UnaryOperator<String> ids) {
        ModuleDraft draft = ModuleDraft.forModule(id);
        if (keys != null) {
            mapper.apply(keys, draft, ModuleDraft.keyOf(id));
        }
        List<String> written = keys != null && keys.dependsOn() != null ? keys.dependsOn() : null;
        List<String> inherited = requireNonNullElse(properties.defaults().dependsOn(), List.of());
        if (written != null) {
            draft.dependsOn(OptionsMapper.entries(written).map(ids).toArray(String[]::new));
        } else if (!inherited.isEmpty()) {
            List<String> defaults = OptionsMapper.entries(inherited).map(ids).toList();
            draft.dependsOn(defaults.contains(id) ? new String[0] : defaults.toArray(String[]::new));
        }
        return draft;
    }

    public EngineSettings settings(boolean hasWebServer) {
        EngineDraft draft = new EngineDraft();
        OptionsMapper.apply(properties.failurePolicy(), draft.failurePolicy);
        mapper.apply(properties.defaults(), draft.defaults, "engine.defaults");
        EngineProperties.Supervision root = properties.supervision();
        OptionsMapper.apply(
                new EngineProperties.Group(root.strategy(), root.budget(), root.escalation(), null),
                draft.root,
                "engine.supervision");
        scan.groups.forEach(draft::group);
        properties
                .groups()
                .forEach((name, group) -> OptionsMapper.apply(group, draft.group(name), "engine.groups." + name));

        draft.concurrent = properties.lifecycle().concurrent();
        draft.dynamicEnabled = properties.dynamic().enabled();
        draft.maxDynamicModules = requireNonNullElse(properties.dynamic().maxModules(), draft.maxDynamicModules);
        draft.checkConcurrency = requireNonNullElse(properties.checks().concurrency(), draft.checkConcurrency);
        draft.storyCapacity = requireNonNullElse(properties.story().capacity(), draft.storyCapacity);
        draft.liveWhenFailed = requireNonNullElse(properties.probes().liveWhenFailed(), draft.liveWhenFailed);
        draft.refuseRequests = properties.drain().refuseRequests();
        if (hasWebServer) {
            draft.drainDelay = requireNonNullElse(
                    properties.drain().delay(), onKubernetes ? KUBERNETES_DRAIN_DELAY : Duration.ZERO);
            draft.requestTimeout = properties.drain().requestTimeout();
        }
        return draft.settings();
    }
}
