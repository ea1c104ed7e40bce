package dev.engineruntime.spring.internal.watch;

/** A job whose run holds one of the few threads that other jobs need too. */
public interface SharesThreads {

    /** Adds a thread to the job's scheduler while a run is stuck, and removes it afterwards. It is idempotent. */
    void runIsStuck(boolean stuck);
}
