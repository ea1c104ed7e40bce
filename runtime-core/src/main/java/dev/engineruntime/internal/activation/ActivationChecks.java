package dev.engineruntime.internal.activation;

import dev.engineruntime.internal.model.Activation;

/** Runs the health checks of an activation, and listens for its heartbeats, between its start and its stop. */
public interface ActivationChecks {

    /** Begins the activation's checks, and says whether it has any. */
    boolean beginChecks(Activation activation);

    /** The activation is now {@code RUNNING}. */
    void started(Activation activation);

    void endChecks(Activation activation);
}
