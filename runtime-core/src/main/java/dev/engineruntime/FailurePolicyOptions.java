package dev.engineruntime;

import java.time.Duration;

/**
 * What a failure of the whole runtime leads to. Each is the key of that name under {@code engine.failure-policy}.
 *
 * <pre>{@code
 * builder.failurePolicy(policy -> policy.startupFailureBehavior(StartupFailureBehavior.CAPTURE_ONLY));
 * }</pre>
 *
 * <p>Only for the callback that it is passed to, on that thread. No argument may be {@code null}.
 */
public interface FailurePolicyOptions {

    /** What a required module's failed start leads to. The default is {@link StartupFailureBehavior#FAIL_FAST}. */
    FailurePolicyOptions startupFailureBehavior(StartupFailureBehavior behavior);

    /** What a module's failed stop leads to. The default is {@link StopFailureBehavior#BEST_EFFORT_CONTINUE}. */
    FailurePolicyOptions stopFailureBehavior(StopFailureBehavior behavior);

    /** Whether {@link EngineRuntime#restart()} is allowed. The default is {@code true}. */
    FailurePolicyOptions allowManualRestart(boolean allow);

    /**
     * How many restarts the runtime accepts in its life: {@code 0} for none, {@code -1} for no limit. The default is 3.
     *
     * @throws EngineConfigurationException if it is below {@code -1}
     */
    FailurePolicyOptions maxRestartAttempts(int attempts);

    /**
     * How long the runtime warms up, and so is not ready, after each start. The default is zero.
     *
     * @throws EngineConfigurationException if it is negative or over 365 days
     */
    FailurePolicyOptions startupReadinessDelay(Duration delay);

    /**
     * How long the runtime may be stopping before it is no longer live. The default is zero, which is no deadline.
     *
     * @throws EngineConfigurationException if it is negative or over 365 days
     */
    FailurePolicyOptions shutdownLivenessGracePeriod(Duration period);

    /**
     * How long after a failure a restart is refused. The default is zero.
     *
     * @throws EngineConfigurationException if it is negative or over 365 days
     */
    FailurePolicyOptions manualRestartBackoff(Duration backoff);

    /** What a failed start of a required module leads to. */
    enum StartupFailureBehavior {
        /** Stop what started, in reverse, and throw. */
        FAIL_FAST,
        /** Become {@code FAILED}, and leave what started running. */
        CAPTURE_ONLY
    }

    /** What a failed stop leads to. */
    enum StopFailureBehavior {
        /** Stop the rest, and throw nothing. */
        BEST_EFFORT_CONTINUE,
        /** Stop no more, and throw. */
        FAIL_FAST
    }
}
