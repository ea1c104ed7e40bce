package dev.engineruntime.internal.loop;

/** Time for a thread that waits outside the loop. */
public interface Stopwatch {

    /** Nanoseconds since it was made. */
    long elapsed();

    /** Lets a moment pass. */
    void pause();
}
