package dev.engineruntime.internal.run;

import dev.engineruntime.internal.model.Run;

/** Runs the health checks of a run, and listens for its heartbeats, between its start and its stop. */
public interface RunChecks {

    /** Begins the run's checks, and says whether it has any. */
    boolean beginChecks(Run run);

    /** The run is now {@code RUNNING}. */
    void started(Run run);

    void endChecks(Run run);
}
