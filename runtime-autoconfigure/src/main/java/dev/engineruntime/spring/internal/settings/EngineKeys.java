package dev.engineruntime.spring.internal.settings;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.host.EngineSetup;
import dev.engineruntime.internal.host.HostedOptions;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.text.Spelling;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.cloud.CloudPlatform;
import org.springframework.boot.context.properties.PropertyMapper;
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
     * @param standsAlone whether it is adopted work that keeps its failures to itself
     */
    public Consumer<HostedOptions> options(
            String id, @Nullable ModuleProperties keys, UnaryOperator<String> ids, boolean standsAlone) {
        return options -> {
            if (standsAlone) {
                options.standAlone();
            }
            String exitAfter = properties.lifecycle().exitAfter();
            if (exitAfter != null && Spelling.relaxed(exitAfter).equals(Spelling.relaxed(id))) {
                runOnce(id, keys, options);
            }
            if (keys != null) {
                mapper.apply(keys, options, ModuleDeclaration.keyOf(id));
            }
            List<String> written = keys != null && keys.dependsOn() != null ? keys.dependsOn() : null;
            List<String> inherited = requireNonNullElse(properties.defaults().dependsOn(), List.of());
            if (written != null) {
                options.dependsOn(OptionsMapper.entries(written).map(ids).toArray(String[]::new));
            } else if (!inherited.isEmpty() && !standsAlone) {
                List<String> defaults =
                        OptionsMapper.entries(inherited).map(ids).toList();
                options.dependsOn(defaults.contains(id) ? new String[0] : defaults.toArray(String[]::new));
            }
        };
    }

    /** Hands over the settings of the whole runtime. */
    public void applyTo(EngineSetup setup, boolean hasServer) {
        // Blocks with no key set are skipped: mapping one links a lambda or two for each key, which slows the startup.
        if (scan.blocks.contains("failure-policy")) {
            OptionsMapper.apply(properties.failurePolicy(), setup.failurePolicy());
        }
        if (scan.blocks.contains("defaults")) {
            mapper.apply(properties.defaults(), setup.defaults(), "engine.defaults");
        }
        if (scan.blocks.contains("supervision") || scan.blocks.contains("groups") || !scan.groups.isEmpty()) {
            applyGroupsTo(setup);
        }
        setup.concurrent(properties.lifecycle().concurrent());
        setup.dynamicEnabled(properties.dynamic().enabled());
        if (!Collections.disjoint(scan.blocks, List.of("dynamic", "checks", "story", "probes"))) {
            applyLimitsTo(setup);
        }
        setup.refuseRequests(properties.drain().refuseRequests());
        EngineProperties.Drain drain = properties.drain();
        setup.participantTimeouts(drain.requestTimeout(), drain.streamTimeout(), taskTimeout());
        if (hasServer) {
            setup.drainDelay(drainDelay());
            setup.requestTimeout(drain.requestTimeout());
        }
    }

    /** The task timeout, which on Kubernetes defaults to the request timeout. Elsewhere it may be {@code null}. */
    public @Nullable Duration taskTimeout() {
        EngineProperties.Drain drain = properties.drain();
        return drain.taskTimeout() == null && onKubernetes ? drain.requestTimeout() : drain.taskTimeout();
    }

    private void applyGroupsTo(EngineSetup setup) {
        EngineProperties.Supervision root = properties.supervision();
        OptionsMapper.apply(
                new EngineProperties.Group(root.strategy(), root.budget(), root.escalation(), null),
                setup.rootGroup(),
                "engine.supervision");
        scan.groups.forEach(setup::group);
        properties
                .groups()
                .forEach((name, group) -> OptionsMapper.apply(group, setup.group(name), "engine.groups." + name));
    }

    private void applyLimitsTo(EngineSetup setup) {
        PropertyMapper map = PropertyMapper.get();
        map.from(properties.dynamic().maxModules()).to(setup::maxDynamicModules);
        map.from(properties.checks().concurrency()).to(setup::checkConcurrency);
        map.from(properties.story().capacity()).to(setup::storyCapacity);
        map.from(properties.probes().liveWhenFailed()).to(setup::liveWhenFailed);
        map.from(properties.probes().stallTimeout()).to(setup::stallTimeout);
    }

    /** The drain delay. It applies only to an application that has a web or gRPC server. */
    public Duration drainDelay() {
        return requireNonNullElse(properties.drain().delay(), onKubernetes ? KUBERNETES_DRAIN_DELAY : Duration.ZERO);
    }

    // The application ends with this module, so its completion must be final, and its loss must fail the runtime.
    private void runOnce(String id, @Nullable ModuleProperties keys, HostedOptions options) {
        boolean repeats = keys != null
                && (keys.restart() == RestartPolicy.ALWAYS || keys.restart() == RestartPolicy.UNLESS_STOPPED);
        if (repeats || (keys != null && Boolean.FALSE.equals(keys.required()))) {
            throw new InvalidSetting(
                    ModuleDeclaration.keyOf(id) + (repeats ? ".restart" : ".required"),
                    "The module that engine.lifecycle.exit-after names is required, and is not run again once it has completed.",
                    "Remove this key.");
        }
        options.required(true);
        options.retryDuringStartup();
        options.restart(
                properties.defaults().restart() == RestartPolicy.NEVER
                        ? RestartPolicy.NEVER
                        : RestartPolicy.ON_FAILURE);
    }
}
