package dev.engineruntime.internal.report;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.StartupProfile;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The runtime at one moment. Windows are kept as deadlines, so they end on time without a decision.
 *
 * @param firstUnready the id of a module that readiness waits for
 * @param requiredRestart when the last of the modules that readiness waits for will restart
 */
public record RuntimeSnapshot(
        RuntimeState state,
        @Nullable Instant initializedAt,
        @Nullable Instant startedAt,
        @Nullable Instant stoppingAt,
        @Nullable Instant stoppedAt,
        @Nullable Deadline warmUpEnds,
        @Nullable Deadline graceEnds,
        @Nullable FailureRecord lastFailure,
        boolean captured,
        int restartCount,
        RestartRules restartRules,
        int unreadyRoles,
        @Nullable String firstUnready,
        @Nullable Deadline requiredRestart,
        StartupProfile lastStartup,
        ModuleTable modules) {

    /** The last snapshot of a broken engine, as it is shown. With no modules it does not count as failed. */
    RuntimeSnapshot asBroken(boolean closing) {
        RuntimeState harmless = closing ? RuntimeState.STOPPED : RuntimeState.STARTED;
        return new RuntimeSnapshot(
                modules.isEmpty() ? harmless : RuntimeState.FAILED,
                initializedAt,
                startedAt,
                stoppingAt,
                stoppedAt,
                warmUpEnds,
                graceEnds,
                lastFailure,
                false,
                restartCount,
                new RestartRules(
                        closing ? CommandRefusedException.Reason.CLOSED : CommandRefusedException.Reason.ENGINE_BROKEN,
                        null),
                unreadyRoles,
                firstUnready,
                requiredRestart,
                lastStartup,
                modules);
    }
}
