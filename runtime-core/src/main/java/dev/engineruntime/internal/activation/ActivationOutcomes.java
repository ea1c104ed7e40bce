package dev.engineruntime.internal.activation;

import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.model.FailureRecord;
import org.jspecify.annotations.Nullable;

/** Decides what follows from an activation. The supervisor does. */
public interface ActivationOutcomes {

    void started(Activation activation);

    /** The activation ended by itself: with a cause if it failed, and without if it completed. It has yet to be stopped. */
    void ended(Activation activation, @Nullable FailureCause cause);

    /** Its stop hook threw, or it is stuck. */
    void stopFailed(Activation activation, FailureRecord failure, FailureCause cause);

    /** The last thread of an activation that was stuck has ended after all. */
    void stuckActivationEnded(Activation activation);
}
