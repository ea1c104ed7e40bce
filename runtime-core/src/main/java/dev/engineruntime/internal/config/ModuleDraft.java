package dev.engineruntime.internal.config;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.Escalation;
import dev.engineruntime.ModuleOptions;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.host.HostedOptions;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.Limits;
import dev.engineruntime.internal.host.ModuleDeclaration;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The options that were set for one module, or for the defaults. */
public final class ModuleDraft implements HostedOptions {

    final String prefix;

    @Nullable
    String version;

    @Nullable
    List<String> dependsOn;

    @Nullable
    List<String> tags;

    @Nullable
    Boolean required;

    @Nullable
    Boolean affectsReadiness;

    @Nullable
    Duration startTimeout;

    @Nullable
    Duration interruptAfter;

    @Nullable
    Duration stopTimeout;

    @Nullable
    RestartPolicy restart;

    @Nullable
    Integer maxRestarts;

    @Nullable
    List<Class<? extends Throwable>> giveUpOn;

    @Nullable
    Duration backoffInitial;

    @Nullable
    Double backoffMultiplier;

    @Nullable
    Duration backoffMax;

    @Nullable
    Boolean backoffFirstImmediate;

    ModuleOptions.@Nullable Jitter backoffJitter;

    @Nullable
    Duration backoffResetAfter;

    @Nullable
    Budget budget;

    @Nullable
    RestartStrategy strategy;

    @Nullable
    Escalation escalation;

    @Nullable
    Duration checkInterval;

    @Nullable
    Duration checkTimeout;

    @Nullable
    Integer checkMaxFailures;

    @Nullable
    Duration heartbeatTimeout;

    @Nullable
    Duration runTimeout;

    boolean standsAlone;
    boolean retriesDuringStartup;

    private ModuleDraft(String prefix) {
        this.prefix = prefix;
    }

    public static ModuleDraft forModule(String id) {
        return new ModuleDraft(ModuleDeclaration.keyOf(id));
    }

    public static ModuleDraft forDefaults() {
        return new ModuleDraft("engine.defaults");
    }

    public @Nullable RestartStrategy chosenStrategy() {
        return strategy;
    }

    public @Nullable Escalation chosenEscalation() {
        return escalation;
    }

    @Override
    public ModuleOptions version(String value) {
        version = requireNonNull(value, "version");
        return this;
    }

    @Override
    public ModuleOptions dependsOn(String... ids) {
        dependsOn = joined(dependsOn, List.of(ids));
        return this;
    }

    @Override
    public ModuleOptions tags(String... values) {
        tags = joined(tags, List.of(values));
        return this;
    }

    @Override
    public ModuleOptions required(boolean value) {
        required = value;
        return this;
    }

    @Override
    public ModuleOptions affectsReadiness(boolean value) {
        affectsReadiness = value;
        return this;
    }

    @Override
    public ModuleOptions startTimeout(Duration timeout) {
        startTimeout = Limits.positive(prefix + ".start-timeout", timeout);
        return this;
    }

    @Override
    public ModuleOptions interruptAfter(Duration patience) {
        interruptAfter = Limits.duration(prefix + ".interrupt-after", patience);
        return this;
    }

    @Override
    public ModuleOptions stopTimeout(Duration timeout) {
        stopTimeout = Limits.positive(prefix + ".stop-timeout", timeout);
        return this;
    }

    @Override
    public ModuleOptions restart(RestartPolicy policy) {
        restart = requireNonNull(policy, "policy");
        return this;
    }

    @Override
    public ModuleOptions maxRestarts(int restarts) {
        if (restarts == 0) {
            throw new InvalidSetting(
                    prefix + ".max-restarts",
                    "0 means no restarts in some systems and no limit in others.",
                    "Use 'restart: never' for no restarts, or 'unlimited' for no limit.");
        }
        maxRestarts = restarts == Limits.UNLIMITED ? restarts : Limits.atLeast(prefix + ".max-restarts", restarts, 1);
        return this;
    }

    @Override
    public ModuleOptions giveUpOn(Class<? extends Throwable> type) {
        return giveUpOnAll(List.of(type));
    }

    @Override
    public ModuleOptions giveUpOnAll(List<Class<? extends Throwable>> types) {
        giveUpOn = joined(giveUpOn, types);
        return this;
    }

    @Override
    public ModuleOptions backoffInitial(Duration delay) {
        backoffInitial = Limits.duration(prefix + ".backoff.initial", delay);
        return this;
    }

    @Override
    public ModuleOptions backoffMultiplier(double multiplier) {
        if (!Double.isFinite(multiplier) || multiplier < 1) {
            throw new InvalidSetting(
                    prefix + ".backoff.multiplier",
                    multiplier + " is out of range.",
                    "Use 1 for a fixed delay, or more.");
        }
        backoffMultiplier = multiplier;
        return this;
    }

    @Override
    public ModuleOptions backoffMax(Duration delay) {
        backoffMax = Limits.duration(prefix + ".backoff.max", delay);
        return this;
    }

    @Override
    public ModuleOptions backoffFirstImmediate(boolean immediate) {
        backoffFirstImmediate = immediate;
        return this;
    }

    @Override
    public ModuleOptions backoffJitter(ModuleOptions.Jitter jitter) {
        backoffJitter = requireNonNull(jitter, "jitter");
        return this;
    }

    @Override
    public ModuleOptions backoffResetAfter(Duration health) {
        backoffResetAfter = Limits.positive(prefix + ".backoff.reset-after", health);
        return this;
    }

    @Override
    public ModuleOptions budget(int restarts, Duration window) {
        budget = Budget.of(prefix, restarts, window);
        return this;
    }

    @Override
    public ModuleOptions strategy(RestartStrategy value) {
        strategy = requireNonNull(value, "strategy");
        return this;
    }

    @Override
    public ModuleOptions escalation(Escalation value) {
        escalation = requireNonNull(value, "escalation");
        return this;
    }

    @Override
    public ModuleOptions checkInterval(Duration interval) {
        checkInterval = Limits.positive(prefix + ".check.interval", interval);
        return this;
    }

    @Override
    public ModuleOptions checkTimeout(Duration timeout) {
        checkTimeout = Limits.positive(prefix + ".check.timeout", timeout);
        return this;
    }

    @Override
    public ModuleOptions checkMaxFailures(int failures) {
        checkMaxFailures = Limits.atLeast(prefix + ".check.max-failures", failures, 1);
        return this;
    }

    @Override
    public ModuleOptions heartbeatTimeout(Duration timeout) {
        heartbeatTimeout = Limits.positive(prefix + ".heartbeat-timeout", timeout);
        return this;
    }

    @Override
    public ModuleOptions runTimeout(Duration timeout) {
        runTimeout = Limits.positive(prefix + ".run-timeout", timeout);
        return this;
    }

    @Override
    public ModuleOptions standAlone() {
        standsAlone = true;
        return this;
    }

    @Override
    public ModuleOptions retryDuringStartup() {
        retriesDuringStartup = true;
        return this;
    }

    private static <T> List<T> joined(@Nullable List<T> first, List<T> more) {
        Set<T> all = first == null ? new LinkedHashSet<>() : new LinkedHashSet<>(first);
        all.addAll(more);
        return List.copyOf(all);
    }
}
