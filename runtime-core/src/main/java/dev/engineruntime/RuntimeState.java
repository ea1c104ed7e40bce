package dev.engineruntime;

/** Where the whole runtime is in its life. */
public enum RuntimeState {
    CREATED,
    INITIALIZING,
    INITIALIZED,
    STARTING,
    STARTED,
    STOPPING,
    STOPPED,
    FAILED
}
