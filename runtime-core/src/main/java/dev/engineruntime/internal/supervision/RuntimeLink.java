package dev.engineruntime.internal.supervision;

import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.model.FailureRecord;

/** What supervision needs from the lifecycle of the whole runtime. */
public interface RuntimeLink {

    /** Offers a failure to the start in progress, and says whether the failure policy has taken it over. */
    boolean failsStartup(Activation activation, FailureRecord failure, FailureCause cause);

    void stopFailed(Activation activation, FailureRecord failure, FailureCause cause);

    /** The set of required modules that supervision has given up on has changed. */
    void lostModulesChanged();

    void shutDown(FailureRecord failure);
}
