package dev.engineruntime.internal.host;

/** Where a module came from, which decides how much of its life the runtime owns. */
public enum ModuleKind {
    DECLARED,
    /** Added to the running engine. */
    DYNAMIC,
    /** A child process. */
    PROCESS,
    /** Something that Spring starts and stops. The runtime watches and restarts it. */
    ADOPTED,
    /** A dependency with a check and nothing to start or restart. */
    WATCHED;

    public boolean canSendHeartbeats() {
        return this == DECLARED || this == DYNAMIC;
    }

    /** Whether a start waits for the first check. */
    public boolean isAwaited() {
        return this != ADOPTED && this != WATCHED;
    }
}
