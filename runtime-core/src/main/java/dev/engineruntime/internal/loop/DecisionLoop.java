package dev.engineruntime.internal.loop;

import dev.engineruntime.EngineClock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs decisions one at a time. It has no thread: whoever posts to an idle loop decides until the queue is empty,
 * which saves a hand-over per event. Only {@link #post}, {@link #read} and {@link #progress} may be called from
 * outside a decision.
 */
public final class DecisionLoop {

    private final EngineClock clock;
    private final long origin;
    private final Queue<Runnable> inbox = new ConcurrentLinkedQueue<>();
    private final AtomicInteger pending = new AtomicInteger();
    private final AtomicLong decided = new AtomicLong();
    private final Queue<Runnable> followUps = new ArrayDeque<>();
    private final Queue<Runnable> replies = new ArrayDeque<>();
    private final NavigableSet<Timer> timers = new TreeSet<>();
    private final Consumer<Throwable> onDefect;

    private Runnable publisher = () -> {};
    private long now;
    private @Nullable Instant instant;
    private long timersMade;
    private long alarmDue = Long.MAX_VALUE;
    private EngineClock.Scheduled alarm = () -> {};

    public DecisionLoop(EngineClock clock, Consumer<Throwable> onDefect) {
        this.clock = clock;
        this.origin = clock.nanoTime();
        this.onDefect = onDefect;
    }

    /** Sets what shows the outcome of each decision to readers. */
    public void publishWith(Runnable publisher) {
        this.publisher = publisher;
    }

    public void post(Runnable decision) {
        inbox.add(decision);
        if (pending.getAndIncrement() == 0) {
            do {
                decide(inbox.remove());
            } while (pending.decrementAndGet() != 0);
        }
    }

    /** Runs later in this decision, so that long chains of steps do not grow the stack. */
    public void next(Runnable step) {
        followUps.add(step);
    }

    /** Runs once this decision is published, so that a caller who is woken reads its outcome. */
    public void reply(Runnable answer) {
        replies.add(answer);
    }

    /** The time of this decision, in nanoseconds since the loop was made. */
    public long now() {
        return now;
    }

    /** The present on the scale of {@link #now}, from any thread. */
    public long read() {
        return clock.nanoTime() - origin;
    }

    public Instant instant() {
        if (instant == null) {
            instant = clock.instant();
        }
        return instant;
    }

    public Deadline deadline(Duration delay) {
        return new Deadline(now + delay.toNanos(), instant().plus(delay));
    }

    public Timer after(Duration delay, Runnable action) {
        return at(now + delay.toNanos(), action);
    }

    public Timer at(long due, Runnable action) {
        Timer timer = new Timer(timers, due, timersMade++, action);
        timers.add(timer);
        return timer;
    }

    /** How many decisions have been made, or -1 while one is in progress. */
    public long progress() {
        return pending.get() == 0 ? decided.get() : -1;
    }

    public void cancelTimers() {
        timers.clear();
        alarm.cancel();
        alarmDue = Long.MAX_VALUE;
    }

    private void decide(Runnable decision) {
        now = read();
        instant = null;
        guarded(decision);
        runAll(followUps);
        guarded(publisher);
        runAll(replies);
        guarded(this::setAlarm);
        decided.incrementAndGet();
    }

    private void runAll(Queue<Runnable> steps) {
        for (Runnable step = steps.poll(); step != null; step = steps.poll()) {
            guarded(step);
        }
    }

    private void guarded(Runnable step) {
        try {
            step.run();
        } catch (RuntimeException | Error defect) {
            // An escape would leave the loop claimed, and every later command would hang.
            try {
                onDefect.accept(defect);
            } catch (RuntimeException | Error unreportable) {
                // With the heap full, not even that works.
            }
        }
    }

    // One alarm serves all timers, and moves only forward in time: most timers are cancelled long before they are due.
    private void setAlarm() {
        if (!timers.isEmpty() && timers.first().due() < alarmDue) {
            alarm.cancel();
            alarmDue = timers.first().due();
            alarm = clock.schedule(Duration.ofNanos(Math.max(0, alarmDue - read())), () -> post(this::ring));
        }
    }

    private void ring() {
        alarm.cancel();
        alarmDue = Long.MAX_VALUE;
        while (!timers.isEmpty() && timers.first().due() <= now) {
            guarded(timers.first()::fire);
            runAll(followUps);
        }
    }
}
