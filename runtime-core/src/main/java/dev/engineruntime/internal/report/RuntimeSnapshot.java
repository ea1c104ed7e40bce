package dev.engineruntime.internal.report;

import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.StartupProfile;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The runtime at one moment, less its modules. Windows are kept as deadlines, so they end on time without a decision.
 *
 * @param firstUnready a module of a required role that is not ready
 * @param requiredRestart when the last of the required modules that wait will restart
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
        @Nullable ModuleSnapshot firstUnready,
        @Nullable Deadline requiredRestart,
        StartupProfile lastStartup) {}
