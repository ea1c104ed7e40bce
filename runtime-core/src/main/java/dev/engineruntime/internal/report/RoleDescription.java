package dev.engineruntime.internal.report;

import dev.engineruntime.Escalation;
import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.model.Role;
import org.jspecify.annotations.Nullable;

/** What never changes about a module or role. */
public record RoleDescription(
        String id,
        ModuleKind kind,
        int replicas,
        @Nullable String group,
        ModuleSettings settings,
        RestartStrategy strategy,
        Escalation escalation) {

    static RoleDescription of(Role role) {
        return new RoleDescription(
                role.id(),
                role.definition().kind(),
                role.definition().replicas(),
                role.group().parent() == null ? null : role.group().name(),
                role.settings(),
                role.strategy(),
                role.escalation());
    }
}
