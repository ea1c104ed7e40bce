package dev.engineruntime.internal.loop;

/** Lets a thread outside the decision loop poll against a deadline. An interface, so that a simulation can fake it. */
public interface Stopwatch {

    /** Nanoseconds since it was made. */
    long elapsed();

    /** Waits briefly between two polls. */
    void pause();
}
