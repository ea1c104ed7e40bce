package dev.engineruntime;

/** Where one module is in its life. */
public enum ModuleState {
    /** It has not been initialized yet. */
    CREATED,
    /** It is initialized, and has not started yet. */
    INITIALIZED,
    /** Its {@code start} runs, or its first check has yet to pass. */
    STARTING,
    /** It has started. */
    RUNNING,
    /** It is being stopped, or waits for its turn to be. */
    STOPPING,
    /** It was stopped, or waits for a dependency. */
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
