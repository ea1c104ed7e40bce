package dev.engineruntime;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A recorded failure of a module. */
public interface EngineFailure {

    Phase phase();

    Kind kind();

    String moduleId();

    @Nullable
    String moduleVersion();

    /** The name of the exception's class, if there was an exception. */
    @Nullable
    String exceptionType();

    /** With secrets masked, and cut at 2,000 characters. */
    @Nullable
    String message();

    Instant occurredAt();

    /** What the module was doing. */
    enum Phase {
        INITIALIZE,
        START,
        RUN,
        STOP
    }

    /** How it failed. */
    enum Kind {
        /** An exception. */
        FAILED,
        /** An {@link Error}. */
        FATAL,
        /** A start or stop timeout, or a missed heartbeat. */
        TIMED_OUT,
        /** Failed health checks. */
        UNHEALTHY
    }
}
