package dev.engineruntime.internal.config;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.ModuleOptions;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.Limits;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Fills a module's options from the defaults, and refuses values that contradict each other. */
public final class SettingsResolver {

    private static final Duration ONE_SECOND = Duration.ofSeconds(1);
    private static final Duration TWO_SECONDS = Duration.ofSeconds(2);
    private static final Duration TEN_SECONDS = Duration.ofSeconds(10);
    private static final Duration THIRTY_SECONDS = Duration.ofSeconds(30);
    private static final Duration ONE_MINUTE = Duration.ofSeconds(60);

    private final ModuleDraft own;
    private final ModuleDraft defaults;

    private SettingsResolver(ModuleDraft own, ModuleDraft defaults) {
        this.own = own;
        this.defaults = defaults;
    }

    public static ModuleSettings resolve(ModuleDefinition definition, ModuleDraft defaults) {
        return new SettingsResolver(definition.options(), defaults).settings(definition);
    }

    private ModuleSettings settings(ModuleDefinition definition) {
        ModuleKind kind = definition.kind();
        Duration stopTimeout = pick(draft -> draft.stopTimeout, TEN_SECONDS);
        Duration interval =
                pick(draft -> draft.checkInterval, kind == ModuleKind.ADOPTED ? ONE_SECOND : THIRTY_SECONDS);
        return new ModuleSettings(
                pick(draft -> draft.version),
                dependencies(definition),
                pickUnlessAlone(draft -> draft.tags, List.of()),
                (kind == ModuleKind.DYNAMIC || own.standsAlone)
                        ? Boolean.TRUE.equals(own.required)
                        : pick(draft -> draft.required, true),
                pick(draft -> draft.affectsReadiness, true),
                pick(draft -> draft.startTimeout, ONE_MINUTE),
                below("interrupt-after", draft -> draft.interruptAfter, TWO_SECONDS, "stop-timeout", stopTimeout),
                stopTimeout,
                pickUnlessAlone(draft -> draft.restart, RestartPolicy.UNLESS_STOPPED),
                pickUnlessAlone(draft -> draft.maxRestarts, Limits.UNLIMITED),
                pick(draft -> draft.giveUpOn, List.of()),
                backoff(),
                own.standsAlone ? own.budget : pick(draft -> draft.budget),
                own.strategy,
                own.escalation,
                interval,
                checkTimeout(kind, interval),
                pick(draft -> draft.checkMaxFailures, 3),
                kind.canSendHeartbeats() ? pick(draft -> draft.heartbeatTimeout) : null,
                kind == ModuleKind.ADOPTED ? pick(draft -> draft.runTimeout) : null,
                own.standsAlone,
                own.retriesDuringStartup);
    }

    private List<String> dependencies(ModuleDefinition definition) {
        if (own.dependsOn == null && (defaults.dependsOn == null || own.standsAlone)) {
            return definition.injected();
        }
        Set<String> all = new LinkedHashSet<>(definition.injected());
        if (own.dependsOn != null) {
            all.addAll(own.dependsOn);
        } else if (defaults.dependsOn != null && !defaults.dependsOn.contains(definition.id())) {
            all.addAll(defaults.dependsOn);
        }
        return List.copyOf(all);
    }

    // An adopted bean is checked every second by default, so a timeout from engine.defaults may not fit.
    private Duration checkTimeout(ModuleKind kind, Duration interval) {
        if (kind == ModuleKind.ADOPTED
                && own.checkTimeout == null
                && (own.standsAlone || pick(draft -> draft.checkInterval) == null)) {
            return shorter(requireNonNullElse(defaults.checkTimeout, interval), interval.dividedBy(2));
        }
        return below("check.timeout", draft -> draft.checkTimeout, TEN_SECONDS, "check.interval", interval);
    }

    private Backoff backoff() {
        Duration chosenInitial = pick(draft -> draft.backoffInitial);
        Duration chosenMax = pick(draft -> draft.backoffMax);
        // A built-in default gives way to the other bound: only two chosen values can contradict each other.
        Duration initial =
                chosenInitial != null ? chosenInitial : shorter(ONE_SECOND, requireNonNullElse(chosenMax, ONE_SECOND));
        Duration max = chosenMax != null ? chosenMax : Collections.max(List.of(THIRTY_SECONDS, initial));
        if (max.compareTo(initial) < 0) {
            throw new InvalidSetting(
                    own.prefix + ".backoff.max",
                    Text.duration(max) + " is less than backoff.initial, which is " + Text.duration(initial) + ".",
                    "Raise backoff.max or lower backoff.initial.");
        }
        return new Backoff(
                initial,
                pick(draft -> draft.backoffMultiplier, 2.0),
                max,
                pick(draft -> draft.backoffFirstImmediate, false),
                pick(draft -> draft.backoffJitter, ModuleOptions.Jitter.PROPORTIONAL),
                pick(draft -> draft.backoffResetAfter, ONE_MINUTE));
    }

    private Duration below(String key, Option<Duration> option, Duration usual, String boundKey, Duration bound) {
        Duration chosen = pick(option);
        if (chosen == null) {
            return shorter(usual, Duration.ofNanos(bound.toNanos() / 2));
        }
        if (chosen.compareTo(bound) >= 0) {
            throw new InvalidSetting(
                    own.prefix + "." + key,
                    Text.duration(chosen) + " is not less than " + own.prefix + "." + boundKey + ", which is "
                            + Text.duration(bound) + ".",
                    "Lower " + key + " or raise " + boundKey + ".");
        }
        return chosen;
    }

    private static Duration shorter(Duration one, Duration other) {
        return one.compareTo(other) <= 0 ? one : other;
    }

    private <T> T pickUnlessAlone(Option<T> option, T builtIn) {
        return own.standsAlone ? requireNonNullElse(option.of(own), builtIn) : pick(option, builtIn);
    }

    private <T> T pick(Option<T> option, T builtIn) {
        return requireNonNullElse(pick(option), builtIn);
    }

    private <T> @Nullable T pick(Option<T> option) {
        T value = option.of(own);
        return value != null ? value : option.of(defaults);
    }

    private interface Option<T> {

        @Nullable
        T of(ModuleDraft draft);
    }
}
