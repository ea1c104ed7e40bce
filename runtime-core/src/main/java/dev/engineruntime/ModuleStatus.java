package dev.engineruntime;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One module at one moment. */
public interface ModuleStatus {

    String id();

    @Nullable
    String version();

    ModuleState state();

    boolean required();

    /** Automatic restarts after an end of its own, over its whole life. */
    long restartCount();

    int consecutiveFailures();

    @Nullable
    Instant nextRestartAt();

    @Nullable
    EngineFailure lastFailure();

    /** The latest check result of the present run. */
    @Nullable
    ModuleHealth health();
}
