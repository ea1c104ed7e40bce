package dev.engineruntime.spring;

import dev.engineruntime.spring.internal.watch.RunLog;

/**
 * The record of the runs of one {@link BackgroundWork}. A run is one execution of a job, or the handling of one message
 * or batch. Any number may be in progress, on any threads. Get one from {@link #create}, and do not implement it.
 *
 * <pre>{@code
 * WorkRuns.Run run = runs.begin();
 * try {
 *     handle(message);
 *     run.succeeded();
 * } catch (Throwable thrown) {
 *     run.failed(thrown);
 *     throw thrown;
 * }
 * }</pre>
 */
public interface WorkRuns {

    /** Makes an empty record. It holds no thread, and needs no engine. */
    static WorkRuns create() {
        return new RunLog();
    }

    /** Notes that the calling thread begins a run. Past a {@code run-timeout}, that is the thread that is interrupted. */
    Run begin();

    /** One run. Only its first end counts, and no interrupt of the engine's outlasts that. */
    interface Run {

        /** Ends the run as a success. */
        void succeeded();

        /** Ends the run as a failure. */
        void failed(Throwable cause);

        /** Ends it without counting it, as when another instance holds the job's lock. */
        void skipped();

        /**
         * Lets it go on without the thread that began it, as a reactive one does. Past a {@code run-timeout} it
         * is then counted as failed and no longer waited for, since there is nothing to interrupt.
         */
        void detach();
    }
}
