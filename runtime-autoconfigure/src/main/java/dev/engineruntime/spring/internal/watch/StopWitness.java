package dev.engineruntime.spring.internal.watch;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.WorkCondition;

/** Decides whether stopped work is {@code OFF}. That needs a witness: it never ran, or somebody is known to have stopped it. */
public final class StopWitness {
    public static final WorkCondition OFF = WorkCondition.off("It has not been started, or was stopped on purpose");

    private static final String UNTOLD =
            ", and its library does not say who did that or why. To have such a stop count as a failure, adopt it or set must-run";

    @GuardedBy("this")
    private boolean wasRunning;

    @GuardedBy("this")
    private boolean mayBeOff = true;

    /** For a library in which a failure and a stop on purpose look the same. Work that is adopted counts as dead then. */
    public static WorkCondition unexplained(String whatHappened) {
        return WorkCondition.unknown(whatHappened + UNTOLD);
    }

    /** The condition of work that the user has said is meant to run. */
    static WorkCondition ifMeantToRun(WorkCondition seen) {
        String reason = seen.reason();
        return reason != null && reason.endsWith(UNTOLD)
                ? WorkCondition.dead(reason.replace(UNTOLD, ", and not by the engine"), null)
                : seen;
    }

    /** Notes what a reading has found, and returns it. */
    public synchronized boolean isRunning(boolean running) {
        mayBeOff &= wasRunning || !running;
        wasRunning = running;
        return running;
    }

    public synchronized void started() {
        wasRunning = true;
        mayBeOff = false;
    }

    /** Call it before the stop, which readings may still see running for a while. */
    public synchronized void stopAskedFor() {
        wasRunning = true;
        mayBeOff = true;
    }

    /** For work that does not run. */
    public synchronized WorkCondition offOr(WorkCondition withoutWitness) {
        return mayBeOff ? OFF : withoutWitness;
    }
}
