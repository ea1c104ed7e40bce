package dev.engineruntime;

import java.time.Duration;

/** What a failure of the whole runtime leads to. Each is the key of that name under {@code engine.failure-policy}. */
public interface FailurePolicyOptions {

    FailurePolicyOptions startupFailureBehavior(StartupFailureBehavior behavior);

    FailurePolicyOptions stopFailureBehavior(StopFailureBehavior behavior);

    FailurePolicyOptions allowManualRestart(boolean allow);

    /** Accepted restarts in the runtime's life: {@code 0} for none, {@code -1} for no limit. */
    FailurePolicyOptions maxRestartAttempts(int attempts);

    FailurePolicyOptions startupReadinessDelay(Duration delay);

    /** How long the runtime may be stopping before it is no longer live. Zero is no deadline. */
    FailurePolicyOptions shutdownLivenessGracePeriod(Duration period);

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
