package dev.engineruntime;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A recorded failure of a module. It is immutable, and does not hold the exception. */
public interface EngineFailure {

    /** What the module was doing. */
    Phase phase();

    /** How it failed. */
    Kind kind();

    /** The module that failed. */
    String moduleId();

    /** Its version at the time, or {@code null} if it has none. */
    @Nullable
    String moduleVersion();

    /** The name of the exception's class, if there was an exception. */
    @Nullable
    String exceptionType();

    /**
     * The exception's message, with secrets masked, and cut at 2,000 characters. It is {@code null} if there was none,
     * or if it could not be read.
     */
    @Nullable
    String message();

    /** When the runtime learned of it, by the runtime's clock. */
    Instant occurredAt();

    /** What the module was doing. */
    enum Phase {
        /** Being made or initialized. */
        INITIALIZE,
        /** Starting, or running while the runtime was still starting. */
        START,
        /** Running. */
        RUN,
        /** Stopping. */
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
