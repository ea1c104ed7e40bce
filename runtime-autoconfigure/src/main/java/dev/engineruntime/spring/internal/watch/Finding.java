package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.WorkCondition;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The state of one piece of work, with what explains it. Secrets in its text are not masked yet.
 *
 * @param thread the one whose stack shows where the work waits
 * @param cause the exception behind the state
 */
public record Finding(
        WorkState state,
        @Nullable String message,
        @Nullable Thread thread,
        @Nullable Throwable cause,
        @Nullable String blockedBy) {

    static final Finding OK = of(WorkState.OK, null);

    private static final int FAILURES_IN_A_ROW = 3;

    /** Applies the rules in the order of {@link WorkState}. */
    static Finding of(
            WorkCondition seen, Duration overdue, @Nullable RunLog runs, Hangs hangs, WatchSettings.Patience patience) {
        if (seen.status() == WorkCondition.Status.DEAD) {
            return new Finding(
                    WorkState.DEAD, withCause(seen.reason(), seen.cause()), seen.thread(), seen.cause(), null);
        }
        if (seen.status() == WorkCondition.Status.OFF) {
            return of(WorkState.OFF, seen.reason());
        }
        Finding waiting = slowOrLate(seen, overdue, runs, patience);
        if (!hangs.places().isEmpty() && (waiting == null || waiting.state() != WorkState.SLOW)) {
            return of(WorkState.SLOW, hangs.places().get(0).inWords());
        }
        if (waiting != null) {
            return waiting;
        }
        if (seen.status() == WorkCondition.Status.FAILING) {
            return new Finding(WorkState.FAILING, withCause(seen.reason(), seen.cause()), null, seen.cause(), null);
        }
        Throwable repeated = runs == null ? null : runs.failureRepeated(FAILURES_IN_A_ROW);
        if (repeated != null) {
            return new Finding(
                    WorkState.FAILING, withCause("Its last three runs have failed", repeated), null, repeated, null);
        }
        if (seen.status() == WorkCondition.Status.DEGRADED) {
            return new Finding(WorkState.DEGRADED, seen.reason(), seen.thread(), null, null);
        }
        if (seen.status() == WorkCondition.Status.UNKNOWN) {
            return new Finding(WorkState.UNKNOWN, seen.reason(), seen.thread(), null, null);
        }
        return seen.reason() == null ? OK : of(WorkState.OK, seen.reason());
    }

    private static Finding of(WorkState state, @Nullable String message) {
        return new Finding(state, message, null, null, null);
    }

    private static @Nullable Finding slowOrLate(
            WorkCondition seen, Duration overdue, @Nullable RunLog runs, WatchSettings.Patience patience) {
        RunLog.OpenRun oldest = runs == null ? null : runs.oldest();
        if (seen.status() == WorkCondition.Status.SLOW) {
            Thread thread = seen.thread() != null || oldest == null ? seen.thread() : oldest.thread();
            return new Finding(WorkState.SLOW, seen.reason(), thread, null, null);
        }
        if (oldest != null && oldest.age().compareTo(patience.slowAfter()) >= 0) {
            return new Finding(
                    WorkState.SLOW, noted("A run has lasted " + span(oldest.age()), seen), oldest.thread(), null, null);
        }

        if (overdue.compareTo(patience.lateAfter()) < 0) {
            return null;
        }
        String behind = seen.blockedBy() == null ? "" : ", because '" + seen.blockedBy() + "' holds its thread";
        return new Finding(
                WorkState.LATE,
                noted((runs == null ? "Work is overdue by " : "A run is overdue by ") + span(overdue) + behind, seen),
                seen.thread(),
                null,
                seen.blockedBy());
    }

    private static String noted(String message, WorkCondition seen) {
        return seen.reason() == null ? message : message + ". " + seen.reason();
    }

    // Libraries wrap what a handler threw, so the innermost exception is the one that tells most.
    private static @Nullable String withCause(@Nullable String reason, @Nullable Throwable cause) {
        if (cause == null) {
            return reason;
        }
        List<Throwable> chain = Throwables.chain(cause);
        return reason + ": " + Throwables.describe(chain.get(chain.size() - 1));
    }

    public static String span(Duration time) {
        long seconds = time.toSeconds();
        if (seconds < 120) {
            return Text.duration(seconds < 1 ? time : Duration.ofSeconds(seconds));
        }
        return seconds < 7200 ? time.toMinutes() + "m" : time.toHours() + "h";
    }
}
