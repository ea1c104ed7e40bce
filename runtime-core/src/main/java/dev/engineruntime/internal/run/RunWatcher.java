package dev.engineruntime.internal.run;

import dev.engineruntime.internal.model.Run;

/** Keeps an eye on a run between its start and its stop. */
public interface RunWatcher {

    /** Begins the run's checks, and says whether it has any. */
    boolean beginChecks(Run run);

    /** The run is now {@code RUNNING}. */
    void started(Run run);

    void stopWatching(Run run);
}
