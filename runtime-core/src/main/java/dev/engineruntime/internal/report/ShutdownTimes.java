package dev.engineruntime.internal.report;

import dev.engineruntime.internal.config.EngineSettings;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The longest that the engine's own waits can take in a shutdown. */
public record ShutdownTimes(EngineSettings settings, List<ModuleSnapshot> modules) {

    public Duration worstCase() {
        return longestDrain().plus(longestStop());
    }

    public Duration longestDrain() {
        return settings.drainDelay().plus(modules.isEmpty() ? Duration.ZERO : settings.requestTimeout());
    }

    // Dependencies come first in the list, so each chain is complete by the time a dependent extends it.
    public Duration longestStop() {
        Map<String, Duration> chains = new HashMap<>();
        Duration longest = Duration.ZERO;
        for (ModuleSnapshot module : modules) {
            RoleDescription role = module.role();
            Duration before = !settings.concurrent()
                    ? longest
                    : role.settings().dependsOn().stream()
                            .map(id -> chains.getOrDefault(id, Duration.ZERO))
                            .max(Comparator.naturalOrder())
                            .orElse(Duration.ZERO);
            Duration chain =
                    role.kind().isAwaited() ? before.plus(role.settings().stopTimeout()) : before;
            chains.put(role.id(), chain);
            longest = chain.compareTo(longest) > 0 ? chain : longest;
        }
        return longest;
    }
}
