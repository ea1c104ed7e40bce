package dev.engineruntime.spring.internal.watch;

/** What the engine's own supervision does about a piece of work. */
public enum Custody {
    /** Nothing, because the work is only watched, or no restart would cure it. */
    NONE,
    /** It is a running module, which is restarted if it dies. */
    SUPERVISED,
    /** It is being restarted, has been given up on by the user's rule, or is held down on a command. */
    IN_HAND,
    /** A restart was tried, and a run does not end. */
    STUCK
}
