package dev.engineruntime.spring.internal.drain.tasks;

import java.util.Set;

/** The tasks of one executor that a drain waits for. */
interface TaskCount {

    /** Leaves out the tasks that run on the excused threads. */
    int count(Set<Thread> excused);

    /** Marks the runs in progress. A scheduler counts only those, or a repeating job would hold the drain for ever. */
    default void markRuns() {}
}
