package dev.engineruntime.spring.internal.modules;

import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.spring.internal.settings.ModuleProperties;

/** Refuses the keys that ask of a module what its kind cannot do. */
final class UnfitSettings {

    private UnfitSettings() {}

    static void refuse(String id, ModuleProperties own, ModuleKind kind, int replicas, boolean hasRuns) {
        String key = ModuleDeclaration.keyOf(id);
        if (own.replicas() != null && replicas == 0) {
            throw new InvalidSetting(
                    key + ".replicas",
                    "Module '" + id + "' is not a prototype-scoped bean, so there is only one of it.",
                    "Declare it as a bean with @Scope(\"prototype\") and no scoped proxy, or remove replicas.");
        }
        if (own.heartbeatTimeout() != null && !kind.canSendHeartbeats()) {
            throw new InvalidSetting(
                    key + ".heartbeat-timeout",
                    "'" + id + "' is not a module bean, so it cannot send heartbeats.",
                    hasRuns ? "Use run-timeout instead." : "Use a check instead.");
        }
        if (own.runTimeout() != null && !hasRuns) {
            throw new InvalidSetting(
                    key + ".run-timeout",
                    "'" + id + "' has no runs that the engine can see.",
                    kind.canSendHeartbeats() ? "Use heartbeat-timeout instead." : "Remove this key.");
        }
    }
}
