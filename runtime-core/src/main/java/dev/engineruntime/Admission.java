package dev.engineruntime;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Whether work may be sent to a module or role. */
public enum Admission {
    /** It runs and is ready. */
    ADMITTED,
    /** It or the runtime is starting or warming up. Try again soon. */
    ENGINE_STARTING,
    /** It has failed, waits to restart or is unavailable, or the engine is broken. */
    ENGINE_UNHEALTHY,
    /** It or the runtime is stopping. */
    ENGINE_DRAINING,
    /** It was stopped or has completed, or the runtime is stopped. */
    ENGINE_STOPPED;

    /** Whether this is {@link #ADMITTED}. */
    public boolean admitted() {
        return this == ADMITTED;
    }

    /** Why not, as HTTP reports it, such as {@code engine_draining}. It is {@code null} for {@link #ADMITTED}. */
    public @Nullable String reason() {
        return admitted() ? null : name().toLowerCase(Locale.ROOT);
    }
}
