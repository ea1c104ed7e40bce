package dev.engineruntime.spring.internal.watch;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.WorkCondition;

/** Tells a deliberate stop from an unexplained one. Work is {@code OFF} only if it never ran or was told to stop. */
public final class StopWitness {
    public static final WorkCondition OFF = WorkCondition.off("It has not been started, or was stopped on purpose");

    private static final String UNEXPLAINED_SUFFIX =
            ", and its library does not say who did that or why. To have such a stop count as a failure, adopt it or set must-run";

    @GuardedBy("this")
    private boolean wasRunning;

    @GuardedBy("this")
    private boolean mayBeOff = true;

    /** {@code UNKNOWN}, for a library in which a failure looks like a deliberate stop. See {@link #ifMeantToRun}. */
    public static WorkCondition unexplained(String whatHappened) {
        return WorkCondition.unknown(whatHappened + UNEXPLAINED_SUFFIX);
    }

    /** Turns an {@link #unexplained} stop into {@code DEAD}, for work that is adopted or has {@code must-run}. */
    static WorkCondition ifMeantToRun(WorkCondition seen) {
        String reason = seen.reason();
        return reason != null && reason.endsWith(UNEXPLAINED_SUFFIX)
                ? WorkCondition.dead(reason.replace(UNEXPLAINED_SUFFIX, ", and not by the engine"), null)
                : seen;
    }

    /** Records whether the work runs, and returns that. After a new start, an earlier stop request no longer counts. */
    public synchronized boolean isRunning(boolean running) {
        mayBeOff &= wasRunning || !running;
        wasRunning = running;
        return running;
    }

    public synchronized void started() {
        wasRunning = true;
        mayBeOff = false;
    }

    /** Records a deliberate stop. Call it beforehand: the work may still be read as running for a while. */
    public synchronized void stopAskedFor() {
        wasRunning = true;
        mayBeOff = true;
    }

    /** The condition of stopped work: {@link #OFF} if it never ran or was told to stop, or else the given one. */
    public synchronized WorkCondition offOr(WorkCondition otherwise) {
        return mayBeOff ? OFF : otherwise;
    }
}
