package dev.engineruntime.internal.config;

import dev.engineruntime.FailurePolicyOptions.StartupFailureBehavior;
import dev.engineruntime.FailurePolicyOptions.StopFailureBehavior;
import java.time.Duration;

/** The seven effective settings of the failure policy. */
public record FailurePolicy(
        StartupFailureBehavior startupFailureBehavior,
        StopFailureBehavior stopFailureBehavior,
        boolean allowManualRestart,
        int maxRestartAttempts,
        Duration startupReadinessDelay,
        Duration shutdownLivenessGracePeriod,
        Duration manualRestartBackoff) {}
