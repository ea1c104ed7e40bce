package dev.engineruntime.internal.model;

import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * When each module started, in the runtime's last start.
 *
 * @param criticalPath the chain of starts that decided how long it took
 */
public record StartupProfile(Duration duration, Map<String, Step> steps, List<String> criticalPath) {

    static final StartupProfile NONE = new StartupProfile(Duration.ZERO, Map.of(), List.of());

    /** Nanoseconds since the first module began to start. */
    public record Step(long began, long ended) {}
}
