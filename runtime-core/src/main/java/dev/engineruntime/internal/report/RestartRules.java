package dev.engineruntime.internal.report;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.CommandRefusedException.Reason;
import dev.engineruntime.internal.config.FailurePolicy;
import dev.engineruntime.internal.host.Limits;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.model.RuntimeFacts;
import org.jspecify.annotations.Nullable;

/** Whether the runtime may be restarted. The command and the reports both ask here, so they cannot disagree. */
public record RestartRules(
        @Nullable Reason standing, @Nullable Deadline backoffEnds) {

    static RestartRules of(RuntimeFacts facts, FailurePolicy policy, boolean anyStuck) {
        return new RestartRules(standingRefusal(facts, policy, anyStuck), facts.backoffEnds());
    }

    // Permanent reasons come first, so that an operator does not fix a stuck module only to be refused again.
    private static @Nullable Reason standingRefusal(RuntimeFacts facts, FailurePolicy policy, boolean anyStuck) {
        if (facts.isClosed()) {
            return Reason.CLOSED;
        }
        if (facts.isBusy()) {
            return Reason.BUSY;
        }
        if (!policy.allowManualRestart()) {
            return Reason.RESTART_DISABLED;
        }
        if (facts.initializeFailed()) {
            return Reason.INITIALIZE_FAILED;
        }
        if (policy.maxRestartAttempts() != Limits.UNLIMITED && facts.restartCount() >= policy.maxRestartAttempts()) {
            return Reason.LIMIT_REACHED;
        }
        return facts.stopUnresolved() || anyStuck ? Reason.STOP_UNRESOLVED : null;
    }

    public boolean allow(long now) {
        return standing == null && backoff(now) == null;
    }

    /** The end of the backoff, where that alone stands in the way. */
    public @Nullable Deadline backoff(long now) {
        return standing == null && backoffEnds != null && backoffEnds.isAhead(now) ? backoffEnds : null;
    }

    public void enforce(long now) {
        Deadline backoff = backoff(now);
        if (backoff != null) {
            throw new CommandRefusedException(
                    Reason.BACKOFF,
                    "The runtime can be restarted at " + backoff.at()
                            + ", after engine.failure-policy.manual-restart-backoff.",
                    backoff.at());
        }
        if (standing != null) {
            throw refusal(standing);
        }
    }

    public static CommandRefusedException refusal(Reason reason) {
        String message = switch (reason) {
            case CLOSED -> "The runtime is closed.";
            case BUSY -> "The runtime is starting or stopping. Try again when it is done.";
            case RESTART_DISABLED -> "Restarts are off: engine.failure-policy.allow-manual-restart is false.";
            case INITIALIZE_FAILED ->
                "A module failed to initialize, which no restart repeats. Fix it and start a new process.";
            case LIMIT_REACHED -> "No restart is left of engine.failure-policy.max-restart-attempts.";
            case STOP_UNRESOLVED -> "A module has not stopped. Stop the runtime again to retry it.";
            case ENGINE_BROKEN -> "The engine is broken, and supervises nothing any more. Start a new process.";
            case NOT_RUNNING -> "The runtime has not started. Start or restart it first.";
            default -> throw new IllegalArgumentException(reason + " is not a refusal of the whole runtime");
        };
        return new CommandRefusedException(reason, message);
    }
}
