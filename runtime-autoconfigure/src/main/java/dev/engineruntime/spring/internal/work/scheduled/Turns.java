package dev.engineruntime.spring.internal.work.scheduled;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.host.RunningTime;
import java.time.Instant;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one job's scheduled turns, its triggered ones and its pauses from overlapping. Each {@link Turn} takes this
 * lock, so no call into a scheduler is made with it held.
 */
final class Turns {

    @GuardedBy("this")
    private int inProgress;

    @GuardedBy("this")
    private long busySince;

    @GuardedBy("this")
    private long lastEndedAt;

    @GuardedBy("this")
    private boolean triggered;

    @GuardedBy("this")
    private boolean inTriggeredTurn;

    @GuardedBy("this")
    private boolean paused;

    @GuardedBy("this")
    private boolean resumeAfterTurn;

    @GuardedBy("this")
    private @Nullable Future<?> unwrappedTrigger;

    @GuardedBy("this")
    private @Nullable Instant queuedSince;

    /** Returns {@code false} if the turn is to be skipped, because a triggered and a scheduled one would overlap. */
    synchronized boolean tryBegin(boolean byTrigger) {
        triggered &= !byTrigger;
        if (inTriggeredTurn || (byTrigger && inProgress > 0)) {
            return false;
        }
        inTriggeredTurn = byTrigger;
        if (inProgress++ == 0) {
            busySince = RunningTime.nanoTime();
        }
        return true;
    }

    /** Says whether the schedules are to be resumed now. If so, the caller then calls {@link #resumed}. */
    synchronized boolean end() {
        inTriggeredTurn = false;
        lastEndedAt = System.currentTimeMillis();
        return --inProgress == 0 && resumeAfterTurn;
    }

    synchronized void pause() {
        paused = true;
        resumeAfterTurn = false;
    }

    /** Says whether the schedules may be resumed at once. If not, {@link #end} says when. */
    synchronized boolean unpause(boolean exclusive) {
        paused = false;
        resumeAfterTurn = exclusive && inProgress > 0;
        return !resumeAfterTurn;
    }

    synchronized void resumed() {
        resumeAfterTurn = false;
    }

    /** Reserves the next turn for a trigger, unless a run is in progress or on its way. */
    synchronized boolean tryTrigger() {
        if (inProgress > 0
                || queuedSince != null
                || (triggered && (unwrappedTrigger == null || !unwrappedTrigger.isDone()))) {
            return false;
        }
        triggered = true;
        unwrappedTrigger = null;
        return true;
    }

    /** Notes the triggered run's future, or {@code null} if refused. It alone shows when an unwrapped run ends. */
    synchronized void triggerHandedOver(@Nullable Future<?> run, boolean wrapped) {
        triggered &= run != null;
        unwrappedTrigger = wrapped ? null : run;
    }

    /** Notes that a run is handed to an executor, or that one has left its queue. */
    synchronized void setQueuedOnExecutor(boolean waits) {
        queuedSince = waits ? requireNonNullElse(queuedSince, Instant.now()) : null;
    }

    synchronized @Nullable Instant queuedSince() {
        return queuedSince;
    }

    synchronized boolean isBusy() {
        return inProgress > 0;
    }

    synchronized long busySince() {
        return busySince;
    }

    synchronized long lastEndedAt() {
        return lastEndedAt;
    }

    synchronized boolean anySeen() {
        return inProgress > 0 || lastEndedAt != 0;
    }

    synchronized boolean isPaused() {
        return paused;
    }

    synchronized boolean awaitsResume() {
        return resumeAfterTurn;
    }
}
