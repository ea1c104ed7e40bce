package dev.engineruntime.internal.engine;

import dev.engineruntime.internal.report.Notice;
import dev.engineruntime.internal.text.Text;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
        principal = principal == null ? null : Text.cut(principal);
        reason = reason == null ? null : Text.message(reason);
    }

    public static Command of(Action action, @Nullable String moduleId) {
        return new Command(action, moduleId, null, null);
    }

    void describe(Notice notice) {
        String by = Stream.of(principal == null ? null : "by " + principal, reason)
                .filter(Objects::nonNull)
                .collect(Collectors.joining(": "));
        notice.field("command", Text.kebab(action))
                .privateField("principal", principal)
                .privateField("reason", reason)
                .detail(by.isEmpty() ? null : by);
    }

    String subject() {
        return Text.kebab(action) + (moduleId == null ? " the runtime" : " module '" + moduleId + "'");
    }

    /** What to do. The last two are for modules only. */
    public enum Action {
        START,
        STOP,
        RESTART,
        QUARANTINE,
        RESET
    }
}
