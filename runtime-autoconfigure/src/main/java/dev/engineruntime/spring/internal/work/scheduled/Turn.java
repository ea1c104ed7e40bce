package dev.engineruntime.spring.internal.work.scheduled;

import dev.engineruntime.spring.WorkRuns;
import org.jspecify.annotations.Nullable;

/**
 * The time in which a thread works for a job. That is usually one run. For an {@code @Async} method the scheduler's
 * turn only hands the run on, a reactive run outlasts its turn, and a lock that is held elsewhere leaves a turn empty.
 */
final class Turn {

    private static final ThreadLocal<@Nullable Turn> CURRENT = new ThreadLocal<>();

    private final ScheduledJob job;
    private final WorkRuns.@Nullable Run run;
    private final boolean onScheduler;
    private final @Nullable Turn outer = CURRENT.get();
    private boolean reachedMethod;
    private boolean observed;

    Turn(ScheduledJob job, boolean onScheduler) {
        this.job = job;
        this.onScheduler = onScheduler;
        this.run = onScheduler && job.style() == MethodStyle.ASYNC
                ? null
                : job.runs().begin();
        CURRENT.set(this);
    }

    static @Nullable Turn current() {
        return CURRENT.get();
    }

    /** Notes that all advice has let the call through. */
    static void reachedMethodOf(ScheduledJob job) {
        Turn turn = CURRENT.get();
        if (turn != null && turn.job.equals(job)) {
            turn.reachedMethod = true;
        }
    }

    /** Leaves the end of a reactive run to the caller. Returns {@code null} for any other. */
    WorkRuns.@Nullable Run takeReactiveRun() {
        if (job.style() != MethodStyle.REACTIVE || observed) {
            return null;
        }
        observed = true;
        return run;
    }

    void end(@Nullable Throwable thrown) {
        CURRENT.set(outer);
        try {
            if (thrown != null) {
                // With no run of its own, it is the executor that has refused the job.
                (run != null ? run : job.runs().begin()).failed(thrown);
            } else if (run != null) {
                endWell(run);
            }
        } finally {
            if (onScheduler) {
                job.turnEnded();
            }
        }
    }

    private void endWell(WorkRuns.Run own) {
        if (job.style() == MethodStyle.REACTIVE) {
            job.observed(observed);
            if (observed) {
                own.leftThread();
            } else {
                own.skipped();
            }
        } else if (job.style() == MethodStyle.PLAIN || reachedMethod) {
            own.succeeded();
        } else {
            own.skipped();
        }
    }
}
