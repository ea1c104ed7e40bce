package dev.engineruntime;

import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A command was not allowed. No restart attempt was spent, and nothing changed, except where a module got stuck in its
 * removal, or the engine broke while the command was under way.
 */
public final class CommandRefusedException extends IllegalStateException {

    private final Reason reason;
    private final @Nullable Instant restartAvailableAt;

    /** Makes a refusal with no {@link #restartAvailableAt()}. */
    public CommandRefusedException(Reason reason, String message) {
        this(reason, message, null);
    }

    /** Makes a refusal. For {@link Reason#BACKOFF}, pass the time from which a restart is allowed. */
    public CommandRefusedException(Reason reason, String message, @Nullable Instant restartAvailableAt) {
        super(message);
        this.reason = reason;
        this.restartAvailableAt = restartAvailableAt;
    }

    /** Why the command was refused. */
    public Reason reason() {
        return reason;
    }

    /** When a restart is allowed again, for {@link Reason#BACKOFF}. It is {@code null} for other reasons. */
    public @Nullable Instant restartAvailableAt() {
        return restartAvailableAt;
    }

    /** Why a command was refused. Later releases may add reasons. */
    public enum Reason {
        /** The failure policy allows no manual restart. */
        RESTART_DISABLED,
        /** The failure policy's restart attempts are used up. */
        LIMIT_REACHED,
        /** The last failure is too recent for a restart. */
        BACKOFF,
        /** A module failed to initialize, which is never repeated. */
        INITIALIZE_FAILED,
        /** A module is stuck, or its stop has failed. */
        STOP_UNRESOLVED,
        /** The runtime is starting or stopping, or the module is being removed. */
        BUSY,
        /** The runtime is closed. */
        CLOSED,
        /** A command on one module needs a runtime that has started. */
        NOT_RUNNING,
        /** No module or role has this id. */
        UNKNOWN_MODULE,
        /** The module has to be reset first. */
        QUARANTINED,
        /** What the module depends on has to start first. */
        DEPENDENCY_DOWN,
        /** Adding modules to the running engine is off. */
        DYNAMIC_DISABLED,
        /** A module or role already has this id. */
        DUPLICATE_ID,
        /** As many modules have been added as are allowed. */
        FULL,
        /** What depends on the module has to be removed first. */
        HAS_DEPENDENTS,
        /** Only a module that was added to the running engine can be removed. */
        NOT_DYNAMIC,
        /** The engine itself has failed, and supervises nothing any more. Only a close still works. */
        ENGINE_BROKEN,
        /** A run of the job is in progress, or has been triggered and is waiting for a thread. */
        ALREADY_RUNNING,
        /** Only an adopted job can be triggered. */
        NOT_A_JOB,
        /** The adopted work has no safe way to do this. */
        UNSUPPORTED;

        /** As HTTP reports it, such as {@code limit-reached}. */
        public String code() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }
}
