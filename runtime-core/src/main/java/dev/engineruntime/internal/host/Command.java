package dev.engineruntime.internal.host;

import dev.engineruntime.internal.text.Text;
import org.jspecify.annotations.Nullable;

/**
 * A command as it is recorded.
 *
 * @param moduleId is absent for a command on the whole runtime
 */
public record Command(
        Action action,
        @Nullable String moduleId,
        @Nullable String principal,
        @Nullable String reason) {

    public Command {
        if (moduleId == null && action.compareTo(Action.RESTART) > 0) {
            throw new IllegalArgumentException(action + " needs a module");
        }
        principal = principal == null ? null : Text.cut(principal);
        reason = reason == null ? null : Text.message(reason);
    }

    public static Command of(Action action, @Nullable String moduleId) {
        return new Command(action, moduleId, null, null);
    }

    /** What to do. The last three are for modules only. */
    public enum Action {
        START,
        STOP,
        RESTART,
        QUARANTINE,
        RESET,
        TRIGGER
    }
}
