package dev.engineruntime;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Whether work may be sent to a module or role. */
public enum Admission {
    ADMITTED,
    ENGINE_STARTING,
    ENGINE_UNHEALTHY,
    ENGINE_DRAINING,
    ENGINE_STOPPED;

    public boolean admitted() {
        return this == ADMITTED;
    }

    /** Why not, as HTTP reports it, such as {@code engine_draining}. */
    public @Nullable String reason() {
        return admitted() ? null : name().toLowerCase(Locale.ROOT);
    }
}
