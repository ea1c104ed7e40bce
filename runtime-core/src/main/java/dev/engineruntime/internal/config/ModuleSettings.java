package dev.engineruntime.internal.config;

import dev.engineruntime.Escalation;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.RestartStrategy;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A module's settings with the defaults filled in. Strategy and escalation stay open, for its group to decide. */
public record ModuleSettings(
        @Nullable String version,
        List<String> dependsOn,
        List<String> tags,
        boolean required,
        boolean affectsReadiness,
        Duration startTimeout,
        Duration interruptAfter,
        Duration stopTimeout,
        RestartPolicy restart,
        int maxRestarts,
        List<Class<? extends Throwable>> giveUpOn,
        Backoff backoff,
        @Nullable Budget budget,
        @Nullable RestartStrategy strategy,
        @Nullable Escalation escalation,
        Duration checkInterval,
        Duration checkTimeout,
        int checkMaxFailures,
        @Nullable Duration heartbeatTimeout,
        @Nullable Duration runTimeout,
        boolean standsAlone,
        boolean retriesDuringStartup) {

    /** Whether the runtime is ready only while this module is. */
    public boolean gatesReadiness() {
        return required && affectsReadiness;
    }
}
