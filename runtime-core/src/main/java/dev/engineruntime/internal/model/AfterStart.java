package dev.engineruntime.internal.model;

/** A callback for when a start attempt has succeeded, has been cleaned up, or cannot be made yet. */
@FunctionalInterface
public interface AfterStart {
    void startAttemptOver();
}
