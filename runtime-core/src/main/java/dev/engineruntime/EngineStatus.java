package dev.engineruntime;

import java.time.Instant;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** The runtime and its modules at one moment. It is immutable. */
public interface EngineStatus {

    /** Where the runtime is in its life. */
    RuntimeState state();

    /** The engine's part of the liveness probe. It is also {@code false} while the engine is broken or stalled. */
    boolean live();

    /** The engine's part of the readiness probe. */
    boolean ready();

    /** Accepted restarts of the whole runtime. */
    int restartCount();

    /** Whether {@link EngineRuntime#restart()} would have been accepted at that moment. */
    boolean canRestart();

    /** {@code startup-warmup}, {@code shutdown-drain} or {@code restart-backoff}, while one lasts. */
    @Nullable
    String activeWindow();

    /** When the active window ends, or {@code null} if there is none or it has no deadline. */
    @Nullable
    Instant activeWindowEndsAt();

    /** The failure that made the runtime {@code FAILED}, until it has started again. */
    @Nullable
    EngineFailure lastFailure();

    /** All modules, in the order in which they start. The list cannot be changed. */
    List<ModuleStatus> modules();

    /**
     * The module with this id.
     *
     * @throws NoSuchElementException if there is none
     */
    default ModuleStatus module(String id) {
        return modules().stream()
                .filter(module -> module.id().equals(id))
                .findFirst()
                .orElseThrow(() -> new NoSuchElementException("There is no module '" + id + "'"));
    }
}
