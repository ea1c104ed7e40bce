package dev.engineruntime.spring.internal.watch;

/** What the engine's own supervision does about a piece of work. */
public enum Custody {
    /** Nothing, because the work is only watched, or no restart would cure it. */
    NONE,
    /** It is a running module, which is restarted if it dies. */
    SUPERVISED,
    /** Its module keeps it down: for a restart, because supervision has given up, or on an operator's command. */
    HANDLED,
    /** A restart was tried, but a run in progress has not ended. */
    STUCK
}
