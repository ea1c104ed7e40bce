package dev.engineruntime.spring.internal.settings;

import dev.engineruntime.FailurePolicyOptions;
import dev.engineruntime.GroupOptions;
import dev.engineruntime.internal.host.HostedOptions;
import dev.engineruntime.internal.host.InvalidSetting;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.PropertyMapper;
import org.springframework.util.ClassUtils;

/** Hands bound keys to the same options that the builder offers, so that both check them alike. */
final class OptionsMapper {

    private static final PropertyMapper MAP = PropertyMapper.get();

    private final ModuleProperties defaults;
    private final @Nullable ClassLoader classLoader;

    OptionsMapper(ModuleProperties defaults, @Nullable ClassLoader classLoader) {
        this.defaults = defaults;
        this.classLoader = classLoader;
    }

    static void apply(EngineProperties.FailurePolicy keys, FailurePolicyOptions policy) {
        MAP.from(keys.startupFailureBehavior()).to(policy::startupFailureBehavior);
        MAP.from(keys.stopFailureBehavior()).to(policy::stopFailureBehavior);
        MAP.from(keys.allowManualRestart()).to(policy::allowManualRestart);
        MAP.from(keys.maxRestartAttempts())
                .as(text -> Values.limit("engine.failure-policy.max-restart-attempts", text))
                .to(policy::maxRestartAttempts);
        MAP.from(keys.startupReadinessDelay()).to(policy::startupReadinessDelay);
        MAP.from(keys.shutdownLivenessGracePeriod()).to(policy::shutdownLivenessGracePeriod);
        MAP.from(keys.manualRestartBackoff()).to(policy::manualRestartBackoff);
    }

    static void apply(EngineProperties.Group keys, GroupOptions group, String prefix) {
        MAP.from(keys.strategy()).to(group::strategy);
        MAP.from(keys.escalation()).to(group::escalation);
        MAP.from(keys.parent()).to(group::parent);
        keys.budget().applyTo(group::budget, prefix, BudgetProperties.NONE);
    }

    /** Leaves out {@code depends-on}, whose ids can be matched only once the modules are known. */
    void apply(ModuleProperties keys, HostedOptions module, String prefix) {
        MAP.from(keys.version()).to(module::version);
        MAP.from(keys.tags()).as(tags -> entries(tags).toArray(String[]::new)).to(module::tags);
        MAP.from(keys.required()).to(module::required);
        MAP.from(keys.affectsReadiness()).to(module::affectsReadiness);
        MAP.from(keys.startTimeout()).to(module::startTimeout);
        MAP.from(keys.interruptAfter()).to(module::interruptAfter);
        MAP.from(keys.stopTimeout()).to(module::stopTimeout);
        MAP.from(keys.restart()).to(module::restart);
        MAP.from(keys.maxRestarts())
                .as(text -> Values.limit(prefix + ".max-restarts", text))
                .to(module::maxRestarts);
        MAP.from(keys.giveUpOn())
                .as(names -> exceptionClasses(prefix + ".give-up-on", names))
                .to(module::giveUpOnAll);
        MAP.from(keys.backoff().initial()).to(module::backoffInitial);
        MAP.from(keys.backoff().multiplier()).to(module::backoffMultiplier);
        MAP.from(keys.backoff().max()).to(module::backoffMax);
        MAP.from(keys.backoff().firstImmediate()).to(module::backoffFirstImmediate);
        MAP.from(keys.backoff().jitter()).to(module::backoffJitter);
        MAP.from(keys.backoff().resetAfter()).to(module::backoffResetAfter);
        keys.budget().applyTo(module::budget, prefix, defaults.budget());
        MAP.from(keys.strategy()).to(module::strategy);
        MAP.from(keys.escalation()).to(module::escalation);
        MAP.from(keys.check().interval()).to(module::checkInterval);
        MAP.from(keys.check().timeout()).to(module::checkTimeout);
        MAP.from(keys.check().maxFailures()).to(module::checkMaxFailures);
        MAP.from(keys.heartbeatTimeout()).to(module::heartbeatTimeout);
        MAP.from(keys.runTimeout()).to(module::runTimeout);
    }

    /** The trimmed entries of a list, without the empty one that a trailing comma leaves. */
    static Stream<String> entries(List<String> list) {
        return list.isEmpty()
                ? Stream.empty()
                : list.stream().map(Values::trimmed).filter(entry -> !entry.isEmpty());
    }

    private List<Class<? extends Throwable>> exceptionClasses(String key, List<String> names) {
        return entries(names)
                .<Class<? extends Throwable>>map(name -> exceptionClass(key, name))
                .toList();
    }

    private Class<? extends Throwable> exceptionClass(String key, String name) {
        try {
            return ClassUtils.forName(name, classLoader).asSubclass(Throwable.class);
        } catch (ClassNotFoundException | ClassCastException | LinkageError unusable) {
            throw new InvalidSetting(
                    key,
                    "'" + name + "' is not an exception class on the class path.",
                    "Use its full name, such as java.io.IOException.");
        }
    }
}
