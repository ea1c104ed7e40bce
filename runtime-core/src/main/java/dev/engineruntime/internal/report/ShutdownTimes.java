package dev.engineruntime.internal.report;

import dev.engineruntime.internal.config.DrainTimeouts;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.host.HostedParticipant.Kind;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The longest that the engine's own waits can take in a shutdown. */
public record ShutdownTimes(EngineSettings settings, List<ModuleSnapshot> modules, Set<Kind> participants) {

    public Duration worstCase() {
        return longestDrain().plus(longestStop());
    }

    /** All steps of a close, with those that the host adds. */
    public Duration total(Map<String, Duration> hostSteps) {
        return Stream.concat(steps().values().stream(), hostSteps.values().stream())
                .reduce(Duration.ZERO, Duration::plus);
    }

    public Duration longestDrain() {
        return settings.drainDelay().plus(longestWait().getValue());
    }

    /** The engine's steps that can take time, in order, each under the setting that bounds it. */
    Map<String, Duration> steps() {
        Map.Entry<String, Duration> wait = longestWait();
        boolean anyTakesPart =
                participants.stream().anyMatch(kind -> settings.drainTimeouts().of(kind, !modules.isEmpty()) != null);
        Map<String, Duration> steps = new LinkedHashMap<>();
        steps.put("engine.drain.delay", settings.drainDelay());
        steps.put(wait.getKey(), wait.getValue());
        // A close waits for participants twice: before Spring stops its lifecycle beans, and afterwards.
        steps.put("last calls of the drain", anyTakesPart ? DrainTimeouts.GRACE.multipliedBy(2) : Duration.ZERO);
        steps.put("stop-timeout of the modules", longestStop());
        steps.values().removeIf(Duration::isZero);
        return steps;
    }

    // The timeouts run side by side.
    private Map.Entry<String, Duration> longestWait() {
        DrainTimeouts timeouts = settings.drainTimeouts();
        Map.Entry<String, Duration> longest =
                Map.entry(DrainTimeouts.REQUEST_KEY, modules.isEmpty() ? Duration.ZERO : settings.requestTimeout());
        for (Kind kind : Kind.values()) {
            Duration timeout = participants.contains(kind) ? timeouts.of(kind, !modules.isEmpty()) : null;
            if (timeout != null && timeout.compareTo(longest.getValue()) > 0) {
                longest = Map.entry(timeouts.keyOf(kind), timeout);
            }
        }
        return longest;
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
