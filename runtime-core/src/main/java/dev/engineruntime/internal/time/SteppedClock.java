package dev.engineruntime.internal.time;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.EngineClock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Time that moves only in steps, with the runtimes that use it at rest between any two timers. */
public abstract class SteppedClock implements EngineClock {

    private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final Instant start;
    private final NavigableSet<Alarm> alarms =
            new ConcurrentSkipListSet<>(Comparator.comparingLong(Alarm::due).thenComparingLong(Alarm::number));
    private final AtomicLong numbers = new AtomicLong();
    private final AtomicLong now = new AtomicLong();
    final List<Runnable> quiescenceWaits = new CopyOnWriteArrayList<>();
    final AtomicLong paused = new AtomicLong();
    private volatile Thread driver = Thread.currentThread();

    protected SteppedClock(Instant start) {
        this.start = requireNonNull(start, "start");
    }

    @Override
    public final long nanoTime() {
        return now.get();
    }

    @Override
    public final Instant instant() {
        return start.plusNanos(now.get());
    }

    @Override
    public final Scheduled schedule(Duration delay, Runnable task) {
        Alarm alarm = new Alarm(after(delay), numbers.incrementAndGet(), task);
        alarms.add(alarm);
        return () -> alarms.remove(alarm);
    }

    protected final void step(Duration duration) {
        if (duration.isNegative()) {
            throw new IllegalArgumentException("A clock cannot go back, but the duration is " + duration);
        }
        driver = Thread.currentThread();
        moveTo(after(duration), () -> quiescenceWaits.forEach(Runnable::run));
    }

    /** Lets time pass without running a timer, as a pause of the whole JVM does. */
    protected final void skip(Duration duration) {
        now.addAndGet(duration.toNanos());
        paused.addAndGet(duration.toNanos());
    }

    /** Keeps a blocked command from waiting for ever on a clock that nobody is left to move. */
    final void runIfStalled(long waitedNanos, boolean closing) {
        if (waitedNanos > STALL_NANOS && (closing || driver.equals(Thread.currentThread()))) {
            moveTo(after(SteppedClockAccess.PACE), () -> {});
        }
    }

    private void moveTo(long target, Runnable awaitQuiescence) {
        Alarm last = new Alarm(target, Long.MAX_VALUE, () -> {});
        while (true) {
            awaitQuiescence.run();
            Alarm next = alarms.headSet(last, true).pollFirst();
            now.accumulateAndGet(next == null ? target : next.due(), Math::max);
            if (next == null) {
                return;
            }
            next.task().run();
        }
    }

    private long after(Duration delay) {
        long from = now.get();
        return from + Math.min(Math.max(0, TimeUnit.NANOSECONDS.convert(delay)), Long.MAX_VALUE - from);
    }

    private record Alarm(long due, long number, Runnable task) {}
}
