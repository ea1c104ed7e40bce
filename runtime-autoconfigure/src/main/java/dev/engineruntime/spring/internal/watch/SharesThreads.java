package dev.engineruntime.spring.internal.watch;

/** A job whose run holds one of the few threads that other jobs need too. */
public interface SharesThreads {

    /** While a run is stuck, its scheduler has one more thread. Repeating a call changes nothing. */
    void runIsStuck(boolean stuck);
}
