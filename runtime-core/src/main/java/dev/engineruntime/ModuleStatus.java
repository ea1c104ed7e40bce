package dev.engineruntime;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One module at one moment. It is immutable. */
public interface ModuleStatus {

    /** Its id. That of a replica ends in its number, as in {@code worker-0}. */
    String id();

    /** Its version, or {@code null} if it has none. */
    @Nullable
    String version();

    /** Where it is in its life. */
    ModuleState state();

    /** Whether it is {@linkplain ModuleOptions#required required}. */
    boolean required();

    /** Automatic restarts after an end of its own, over its whole life. */
    long restartCount();

    /** Its failures since it was last healthy for long enough. Replicas share their role's count. */
    int consecutiveFailures();

    /** When its backoff ends, or {@code null} if it is not waiting for a restart. */
    @Nullable
    Instant nextRestartAt();

    /** Its latest failure, even if it has recovered since, or {@code null} if it has had none. */
    @Nullable
    EngineFailure lastFailure();

    /** The latest check result of the present run, or {@code null} if there is none. */
    @Nullable
    ModuleHealth health();
}
