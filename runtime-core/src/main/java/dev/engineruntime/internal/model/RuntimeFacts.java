package dev.engineruntime.internal.model;

import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.loop.Deadline;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The state of the runtime as a whole. */
public final class RuntimeFacts {

    public RuntimeState state = RuntimeState.CREATED;
    public @Nullable Instant initializedAt;
    public @Nullable Instant startedAt;
    public @Nullable Instant stoppingAt;
    public @Nullable Instant stoppedAt;

    public @Nullable Deadline warmUpEnds;
    public @Nullable Deadline graceEnds;
    public @Nullable Deadline backoffEnds;

    public @Nullable FailureRecord lastFailure;
    /** The last start failed, and what had started was left running. */
    public boolean captured;
    /** Whether modules that end are restarted. */
    public boolean supervising;

    public int restartCount;
    public boolean busy;
    public boolean closed;
    public boolean initializeFailed;
    public boolean stopUnresolved;
    /** A failure stands between the runtime and its next start, which therefore counts as a restart. */
    public boolean owesAttempt;

    public StartupProfile lastStartup = StartupProfile.NONE;

    public boolean isStarting() {
        return busy && supervising;
    }
}
