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
    private final WorkRuns.Run run;
    private final boolean onScheduler;
    private final @Nullable Turn outer = CURRENT.get();
    private boolean reachedMethod;
    private boolean observed;

    Turn(ScheduledJob job, boolean onScheduler) {
        this.job = job;
        this.onScheduler = onScheduler;
        this.run = job.runs().begin();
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
                run.failed(thrown);
            } else if (onScheduler && job.style() == MethodStyle.ASYNC) {
                // The real run is on the executor. This one was opened only to show a hand-over that blocks.
                run.skipped();
            } else {
                endWithoutException(run);
            }
        } finally {
            if (onScheduler) {
                job.turnEnded();
            }
        }
    }

    private void endWithoutException(WorkRuns.Run own) {
        if (job.style() == MethodStyle.REACTIVE) {
            job.observed(observed);
            if (observed) {
                own.detach();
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
