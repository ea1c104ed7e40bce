package dev.engineruntime.internal.host;

import dev.engineruntime.EngineStatus;
import dev.engineruntime.ModuleState;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The runtime at one moment, with what probes, meters and filters need beyond the public status. */
public interface EngineView extends EngineStatus {

    String STARTUP_WARMUP = "startup-warmup";
    String SHUTDOWN_DRAIN = "shutdown-drain";
    String RESTART_BACKOFF = "restart-backoff";

    String livenessReason();

    String readinessReason();

    /** The details of one probe, in the engine's own words. Only the reason can hold a module's id. */
    Map<String, Object> probeDetails(String reason);

    /** Whether a close has begun. */
    boolean isClosed();

    /** What is left of the manual restart backoff, where nothing else refuses a restart. It may have run out. */
    @Nullable
    Duration restartBackoffLeft();

    @Nullable
    ModuleView find(String id);

    /** In no particular order, and lazily. */
    Stream<? extends ModuleView> eachModule();

    int count(ModuleState state);

    /** Whether the runtime is not ready for want of this module: no replica is ready, and the probes depend on it. */
    boolean isMissed(ModuleView module);
}
