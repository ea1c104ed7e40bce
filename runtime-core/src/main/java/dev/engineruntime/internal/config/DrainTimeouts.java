package dev.engineruntime.internal.config;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.internal.host.HostedParticipant.Kind;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How long a drain waits for its participants. A timeout that is absent follows the one for requests. */
public record DrainTimeouts(
        Duration requests,
        @Nullable Duration streams,
        @Nullable Duration tasks) {

    public static final String REQUEST_KEY = "engine.drain.request-timeout";

    /** What a participant's call, or a stream that has been told to end, gets even when its time is up. */
    public static final Duration GRACE = Duration.ofMillis(500);

    /** Returns {@code null} where such a participant takes no part. */
    public @Nullable Duration of(Kind kind, boolean hasModules) {
        return switch (kind) {
            case GENERAL -> requests;
            case NOTICE -> Duration.ZERO;
            case REQUESTS -> hasModules ? requests : Duration.ZERO;
            case STREAMS -> hasModules ? requireNonNullElse(streams, requests) : streams;
            case TASKS -> hasModules ? requireNonNullElse(tasks, requests) : tasks;
        };
    }

    /** The setting that a user would lower. */
    public String keyOf(Kind kind) {
        if (kind == Kind.STREAMS && streams != null) {
            return "engine.drain.stream-timeout";
        }
        return kind == Kind.TASKS && tasks != null ? "engine.drain.task-timeout" : REQUEST_KEY;
    }
}
