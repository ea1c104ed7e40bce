package dev.engineruntime.internal.loop;

import dev.engineruntime.EngineClock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.TreeSet;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes decisions, one at a time, for whichever one thread drives it.
 *
 * <p>A decision changes the model, and only asks for what touches the world: jobs, and {@linkplain #afterDecision
 * effects}. Those follow once it is published, and can be tried again. The decision itself cannot, so if it throws, the
 * loop halts for good.
 *
 * <p>It is not final, so that the simulation can make its methods throw.
 */
public class DecisionLoop {

    public static final long NEVER = Long.MAX_VALUE;

    private final EngineClock clock;
    private final LongSupplier pauses;
    private final long origin;
    private final Inbox inbox = new Inbox();
    private final Queue<Runnable> followUps = new ArrayDeque<>();
    private final Queue<Runnable> effects = new ArrayDeque<>();
    private final NavigableSet<Timer> timers = new TreeSet<>();
    private final Message dueTimers = Message.of(this::fireDueTimers);
    private final Message nothing = Message.of(() -> {});
    private Runnable publisher = () -> {};
    private Runnable waker = () -> {};
    private long now;
    private long pausedNanos;
    private Instant instant = Instant.EPOCH;
    private long timersMade;
    private long timersDueBy;
    private volatile long decisionsMade;
    private volatile @Nullable Throwable haltedBy;

    /**
     * Makes a loop that nothing drives yet.
     *
     * @param pauses the sum of the nanoseconds on that clock for which the whole process has stood still
     */
    public DecisionLoop(EngineClock clock, LongSupplier pauses) {
        this.pauses = pauses;
        this.clock = clock;
        this.origin = clock.nanoTime();
    }

    /** Sets what shows the outcome of each decision to readers. */
    public void publishWith(Runnable newPublisher) {
        publisher = newPublisher;
    }

    /** Sets what tells the driving thread of a new message. */
    public void wakeWith(Runnable newWaker) {
        waker = newWaker;
    }

    // From any thread.

    /** Hands over, and returns. A halted loop drops the message. */
    public void post(Message message) {
        if (haltedBy == null) {
            inbox.add(message);
            waker.run();
        }
    }

    public void post(Runnable decision) {
        post(Message.of(decision));
    }

    /** Asks for an empty decision, which shows that the loop moves and makes it look at its timers. */
    public void ping() {
        post(nothing);
    }

    /** The present, on the scale of {@link #now}. It calls the clock, so a decision must not. */
    public long readClock() {
        return clock.nanoTime() - origin;
    }

    /** The present, on the scale of {@link #runningTime}. It calls the clock, so a decision must not. */
    public long readRunningTime() {
        while (true) {
            long paused = pauses.getAsLong();
            long present = readClock();
            if (paused == pauses.getAsLong()) {
                return present - paused;
            }
        }
    }

    public long decisionsMade() {
        return decisionsMade;
    }

    public boolean hasArrivals() {
        return inbox.hasArrivals();
    }

    /** Ends all deciding. The first cause is kept. */
    public void halt(Throwable cause) {
        if (haltedBy == null) {
            haltedBy = cause;
        }
    }

    public @Nullable Throwable haltedBy() {
        return haltedBy;
    }

    public boolean isHalted() {
        return haltedBy != null;
    }

    // From within a decision.

    /** The time of this decision, in nanoseconds since the loop was made. */
    public long now() {
        return now;
    }

    /** As {@link #now}, without the pauses of the process. Limits on a module's work are measured in it. */
    public long runningTime() {
        return now() - pausedNanos;
    }

    public Instant instant() {
        return instant;
    }

    public Deadline deadline(Duration delay) {
        return new Deadline(now + delay.toNanos(), instant.plus(delay));
    }

    public Timer after(Duration delay, Runnable action) {
        return at(now + delay.toNanos(), action);
    }

    public Timer at(long due, Runnable action) {
        Timer timer = new Timer(timers, due, timersMade++, action);
        timers.add(timer);
        return timer;
    }

    /** As {@link #at}, on the scale of {@link #runningTime}. */
    public Timer atRunningTime(long due, Runnable action) {
        return at(due + pausedNanos, action).delayedByPausesAfter(pausedNanos);
    }

    /** Runs later in this decision, so that long chains of steps do not grow the stack. */
    public void next(Runnable step) {
        followUps.add(step);
    }

    /** Runs once this decision is published. It runs again if it finds the heap full, so it must be safe to repeat. */
    public void afterDecision(Runnable effect) {
        effects.add(effect);
    }

    // From the driving thread, between decisions. An OutOfMemoryError from these has changed nothing.

    /** Whether there is something to decide. Due timers go to the back of the queue, so a result beats its timeout. */
    public boolean prepareNext() {
        if (!inbox.hasBatch()) {
            long due = nextTimerDue();
            if (due != NEVER) {
                timersDueBy = readClock();
                if (due <= timersDueBy) {
                    inbox.add(dueTimers);
                }
            }
            inbox.collectBatch();
        }
        return inbox.hasBatch() && haltedBy == null;
    }

    /** Makes the decision that {@link #prepareNext} found. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // One thread writes the count.
    public void decideNext() {
        do {
            pausedNanos = pauses.getAsLong();
            now = readClock();
        } while (pausedNanos != pauses.getAsLong());
        instant = clock.instant();
        if (haltedBy != null) {
            return;
        }
        try {
            inbox.take().decide();
            runFollowUps();
            publisher.run();
            decisionsMade = decisionsMade + 1;
        } catch (Throwable defect) {
            halt(defect);
        }
    }

    public void runEffects() {
        while (haltedBy == null && !effects.isEmpty()) {
            effects.element().run();
            effects.remove();
        }
    }

    public long nextTimerDue() {
        return timers.isEmpty() ? NEVER : timers.first().due();
    }

    private void fireDueTimers() {
        while (nextTimerDue() <= timersDueBy) {
            timers.first().fire(pausedNanos);
            runFollowUps();
        }
    }

    private void runFollowUps() {
        for (Runnable step = followUps.poll(); step != null; step = followUps.poll()) {
            step.run();
        }
    }
}
