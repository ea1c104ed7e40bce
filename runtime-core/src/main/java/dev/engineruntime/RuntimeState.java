package dev.engineruntime;

/** Where the whole runtime is in its life. */
public enum RuntimeState {
    /** It has not been started. */
    CREATED,
    /** Its modules are being initialized. */
    INITIALIZING,
    /** They are initialized, and about to start. */
    INITIALIZED,
    /** They are starting. */
    STARTING,
    /** It supervises its modules. */
    STARTED,
    /** It drains, or stops its modules. */
    STOPPING,
    /** Its modules have stopped. */
    STOPPED,
    /** A start or stop has failed, a required module was given up on, or the engine is broken. */
    FAILED
}
