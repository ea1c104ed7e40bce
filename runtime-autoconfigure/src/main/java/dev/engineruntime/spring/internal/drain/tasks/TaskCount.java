package dev.engineruntime.spring.internal.drain.tasks;

import java.util.Set;

/** The tasks of one executor that a drain waits for. */
interface TaskCount {

    /** Leaves out the tasks that run on the excused threads. */
    int count(Set<Thread> excused);

    /** Notes the runs that are under way. A scheduler counts only those, because its jobs never run out of runs. */
    default void markRuns() {}
}
