package dev.engineruntime;

/** Where one module is in its life. */
public enum ModuleState {
    CREATED,
    INITIALIZED,
    STARTING,
    RUNNING,
    STOPPING,
    STOPPED,
    /** Its task returned, and its policy does not start it again. */
    COMPLETED,
    /** It waits for an automatic restart. */
    CRASH_LOOP_BACKOFF,
    /** It failed, and will not restart by itself. */
    FAILED,
    /** An operator or a crossed budget keeps it down until it is reset. */
    QUARANTINED,
    /** One of its threads outlived the stop timeout. It cannot start while that thread lives. */
    STUCK
}
