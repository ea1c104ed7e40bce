package dev.engineruntime.internal.config;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.internal.host.HostedParticipant.Kind;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How long a drain waits for its participants. With modules, an unset timeout defaults to that for requests. */
public record DrainTimeouts(
        Duration requests,
        @Nullable Duration streams,
        @Nullable Duration tasks) {

    public static final String REQUEST_KEY = "engine.drain.request-timeout";

    /** Extra time for a participant's call to return, or for a stream to close, after its timeout has passed. */
    public static final Duration GRACE = Duration.ofMillis(500);

    /** The timeout for this kind of participant, or {@code null} if the drain leaves that kind out. */
    public @Nullable Duration of(Kind kind, boolean hasModules) {
        return switch (kind) {
            case GENERAL -> requests;
            case NOTICE -> Duration.ZERO;
            case REQUESTS -> hasModules ? requests : Duration.ZERO;
            case STREAMS -> hasModules ? requireNonNullElse(streams, requests) : streams;
            case TASKS -> hasModules ? requireNonNullElse(tasks, requests) : tasks;
        };
    }

    /** The configuration key that sets this kind's timeout, for messages and reports. */
    public String keyOf(Kind kind) {
        if (kind == Kind.STREAMS && streams != null) {
            return "engine.drain.stream-timeout";
        }
        return kind == Kind.TASKS && tasks != null ? "engine.drain.task-timeout" : REQUEST_KEY;
    }
}
