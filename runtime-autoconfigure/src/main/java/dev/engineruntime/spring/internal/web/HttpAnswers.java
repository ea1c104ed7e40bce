package dev.engineruntime.spring.internal.web;

import dev.engineruntime.internal.host.HostedEngine;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The bodies and headers of the refusals that the servlet and WebFlux filters share. */
public final class HttpAnswers {

    public static final String GRPC_HEALTH = "grpc.health.v1.Health";
    public static final String RETRY_AFTER_SECONDS = "5";
    public static final String UNAVAILABLE =
            "{\"title\":\"Service Unavailable\",\"status\":503,\"detail\":\"The application is starting or stopping.\"}";
    public static final String CSRF_HEADER = "X-Engine-Csrf-Header";
    public static final String CSRF_TOKEN = "X-Engine-Csrf-Token";
    public static final String POLICY_HEADER = "Content-Security-Policy";

    private HttpAnswers() {}

    /** For a 409: the whole seconds until a restart is possible, if the backoff is what refused this command. */
    public static @Nullable String retryAfter(HostedEngine engine, String path) {
        Duration left = engine.view().restartBackoffLeft();
        if (left == null || path.contains("/modules/")) {
            return null;
        }
        return String.valueOf(Math.max(1, left.plusNanos(999_999_999).toSeconds()));
    }
}
