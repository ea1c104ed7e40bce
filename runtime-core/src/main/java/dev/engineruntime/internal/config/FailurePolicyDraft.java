package dev.engineruntime.internal.config;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.FailurePolicyOptions;
import dev.engineruntime.FailurePolicyOptions.StartupFailureBehavior;
import dev.engineruntime.FailurePolicyOptions.StopFailureBehavior;
import dev.engineruntime.internal.host.Limits;
import java.time.Duration;

/** The failure policy while it is being set. */
public final class FailurePolicyDraft implements FailurePolicyOptions {

    private static final String PREFIX = "engine.failure-policy.";

    private StartupFailureBehavior onStartupFailure = StartupFailureBehavior.FAIL_FAST;
    private StopFailureBehavior onStopFailure = StopFailureBehavior.BEST_EFFORT_CONTINUE;
    private boolean allowRestart = true;
    private int maxAttempts = 3;
    private Duration readinessDelay = Duration.ZERO;
    private Duration gracePeriod = Duration.ZERO;
    private Duration restartBackoff = Duration.ZERO;

    @Override
    public FailurePolicyOptions startupFailureBehavior(StartupFailureBehavior behavior) {
        onStartupFailure = requireNonNull(behavior, "behavior");
        return this;
    }

    @Override
    public FailurePolicyOptions stopFailureBehavior(StopFailureBehavior behavior) {
        onStopFailure = requireNonNull(behavior, "behavior");
        return this;
    }

    @Override
    public FailurePolicyOptions allowManualRestart(boolean allow) {
        allowRestart = allow;
        return this;
    }

    @Override
    public FailurePolicyOptions maxRestartAttempts(int attempts) {
        maxAttempts = Limits.atLeast(PREFIX + "max-restart-attempts", attempts, Limits.UNLIMITED);
        return this;
    }

    @Override
    public FailurePolicyOptions startupReadinessDelay(Duration delay) {
        readinessDelay = Limits.duration(PREFIX + "startup-readiness-delay", delay);
        return this;
    }

    @Override
    public FailurePolicyOptions shutdownLivenessGracePeriod(Duration period) {
        gracePeriod = Limits.duration(PREFIX + "shutdown-liveness-grace-period", period);
        return this;
    }

    @Override
    public FailurePolicyOptions manualRestartBackoff(Duration backoff) {
        restartBackoff = Limits.duration(PREFIX + "manual-restart-backoff", backoff);
        return this;
    }

    FailurePolicy policy() {
        return new FailurePolicy(
                onStartupFailure,
                onStopFailure,
                allowRestart,
                maxAttempts,
                readinessDelay,
                gracePeriod,
                restartBackoff);
    }
}
