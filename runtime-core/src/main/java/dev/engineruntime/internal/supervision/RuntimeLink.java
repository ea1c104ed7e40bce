package dev.engineruntime.internal.supervision;

import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Run;

/** What supervision needs from the lifecycle of the whole runtime. */
public interface RuntimeLink {

    /** Offers a failure to the start in progress, and says whether the failure policy has taken it over. */
    boolean failsStartup(Run run, FailureRecord failure, Cause cause);

    void stopFailed(Run run, FailureRecord failure, Cause cause);

    /** The set of required modules that supervision has given up on has changed. */
    void lostModulesChanged();

    void shutDown(FailureRecord failure);
}
