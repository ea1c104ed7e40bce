package dev.engineruntime.internal.run;

import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Run;
import org.jspecify.annotations.Nullable;

/** Decides what follows from a run. The supervisor does. */
public interface RunOutcomes {

    void started(Run run);

    /** The run ended by itself: with a cause if it failed, and without if it completed. It has yet to be stopped. */
    void ended(Run run, @Nullable Cause cause);

    /** Its stop hook threw, or it is stuck. */
    void stopFailed(Run run, FailureRecord failure, Cause cause);

    /** The last thread of a run that was stuck has ended after all. */
    void stuckRunEnded(Run run);
}
