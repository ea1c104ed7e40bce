package dev.engineruntime.internal.model;

/** A callback for when a stop has ended, or has failed so that there is no more to wait for. */
@FunctionalInterface
public interface AfterStop {
    void stopOver();
}
