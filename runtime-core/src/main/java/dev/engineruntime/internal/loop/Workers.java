package dev.engineruntime.internal.loop;

import java.util.Collection;

/** The threads that jobs run on. A simulation replaces them with its own schedule. Any thread may call. */
public interface Workers {

    /** Gives the job a thread, or returns {@code false} if there is none to be had right now. */
    boolean tryStart(Job job);

    /** Sets whether the JVM must stay alive for the runtime's sake, or returns {@code false} for want of a thread. */
    boolean tryKeepJvmAlive(boolean alive);

    /** The jobs that have a thread and have not yet reported. */
    Collection<Job> unfinished();
}
