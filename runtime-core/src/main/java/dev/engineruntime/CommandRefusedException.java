package dev.engineruntime;

import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A command was not allowed. No restart attempt was spent, and nothing changed, except where a module got stuck in its
 * removal.
 */
public final class CommandRefusedException extends IllegalStateException {

    private final Reason reason;
    private final @Nullable Instant restartAvailableAt;

    public CommandRefusedException(Reason reason, String message) {
        this(reason, message, null);
    }

    public CommandRefusedException(Reason reason, String message, @Nullable Instant restartAvailableAt) {
        super(message);
        this.reason = reason;
        this.restartAvailableAt = restartAvailableAt;
    }

    public Reason reason() {
        return reason;
    }

    /** When a refusal for {@link Reason#BACKOFF} ends. */
    public @Nullable Instant restartAvailableAt() {
        return restartAvailableAt;
    }

    /** Why a command was refused. Later releases may add reasons. */
    public enum Reason {
        RESTART_DISABLED,
        LIMIT_REACHED,
        BACKOFF,
        INITIALIZE_FAILED,
        STOP_UNRESOLVED,
        BUSY,
        CLOSED,
        /** A command on one module needs a runtime that has started. */
        NOT_RUNNING,
        UNKNOWN_MODULE,
        QUARANTINED,
        DEPENDENCY_DOWN,
        DYNAMIC_DISABLED,
        DUPLICATE_ID,
        FULL,
        HAS_DEPENDENTS,
        /** Only a module that was added to the running engine can be removed. */
        NOT_DYNAMIC,
        /** The engine itself has failed, and supervises nothing any more. Only a close still works. */
        ENGINE_BROKEN;

        /** As HTTP reports it, such as {@code limit-reached}. */
        public String code() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }
}
