package dev.engineruntime.spring.internal.web;

import dev.engineruntime.internal.engine.Engine;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.report.Probes;
import dev.engineruntime.internal.report.RestartRules;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The words that the filters answer with. */
public final class HttpAnswers {

    public static final String RETRY_AFTER_SECONDS = "5";
    public static final String UNAVAILABLE =
            "{\"title\":\"Service Unavailable\",\"status\":503,\"detail\":\"The application is starting or stopping.\"}";
    public static final String CSRF_HEADER = "X-Engine-Csrf-Header";
    public static final String CSRF_TOKEN = "X-Engine-Csrf-Token";
    public static final String POLICY_HEADER = "Content-Security-Policy";

    private HttpAnswers() {}

    /** For a 409: the whole seconds until a restart is possible, if the backoff is what refused this command. */
    public static @Nullable String retryAfter(Engine engine, String path) {
        Probes probes = engine.probes();
        RestartRules rules = probes.runtime().restartRules();
        Deadline backoff = rules.backoffEnds();
        if (backoff == null || rules.standing() != null || path.contains("/modules/")) {
            return null;
        }
        return String.valueOf(
                Math.max(1, TimeUnit.NANOSECONDS.toSeconds(backoff.nanos() - probes.now() + 999_999_999)));
    }
}
