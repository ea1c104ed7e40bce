package dev.engineruntime.internal.threads;

import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.time.SystemClock;
import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/**
 * Wakes the loop for its next timer. The loop also looks at the clock by itself, so a clock that loses an alarm only
 * delays the timer.
 */
final class ClockAlarm {

    private static final long LEAST_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final EngineClock.Scheduled NONE = () -> {};

    private final DecisionLoop loop;
    private final EngineClock clock;
    private EngineClock.Scheduled scheduled = NONE;
    private volatile long due = DecisionLoop.NEVER;

    ClockAlarm(DecisionLoop loop, EngineClock clock) {
        this.loop = loop;
        this.clock = clock;
    }

    /** Returns how many nanoseconds of real time the loop may wait. */
    long setForNextTimer() {
        long next = loop.nextTimerDue();
        if (next == DecisionLoop.NEVER) {
            return Long.MAX_VALUE;
        }
        long now = loop.readClock();
        long left = next - now;
        if (clock instanceof SystemClock) {
            return left;
        }
        // Most timers are cancelled long before they are due, so an alarm that is too early is left to ring.
        if (next < due || due < now) {
            cancel();
            due = next;
            try {
                scheduled = clock.schedule(Duration.ofNanos(Math.max(0, left)), this::ring);
            } catch (RejectedExecutionException | OutOfMemoryError lost) {
                due = DecisionLoop.NEVER;
            }
        }
        return Math.max(LEAST_WAIT_NANOS, left);
    }

    void cancel() {
        scheduled.cancel();
        scheduled = NONE;
        due = DecisionLoop.NEVER;
    }

    private void ring() {
        due = DecisionLoop.NEVER;
        loop.ping();
    }
}
