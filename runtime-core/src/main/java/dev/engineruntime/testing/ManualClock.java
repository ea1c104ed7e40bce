package dev.engineruntime.testing;

import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.time.SteppedClock;
import java.time.Duration;
import java.time.Instant;

/**
 * A clock that moves when the test says so, to test a five-minute backoff without sleeping. Pass it to
 * {@code EngineRuntime.builder().clock(...)}, or declare it as a bean.
 *
 * <pre>{@code
 * ManualClock clock = new ManualClock();
 * EngineRuntime runtime = EngineRuntime.builder().clock(clock).module("relay", relay).build();
 * runtime.start();
 * relay.crash();
 * clock.advance(Duration.ofSeconds(1));   // the backoff is over, and the relay runs again
 * }</pre>
 *
 * <p>It drives backoffs, windows, timeouts, checks and {@code ModuleContext.sleep}. It runs by itself, at real speed,
 * in one case: when a command has blocked for two seconds and nobody could move the clock, because the caller is the
 * test's own thread or is closing the runtime.
 */
public final class ManualClock extends SteppedClock implements EngineClock {

    /** Starts at 2000-01-01T00:00:00Z. */
    public ManualClock() {
        this(Instant.parse("2000-01-01T00:00:00Z"));
    }

    /** Starts at the given time, which only reports show. */
    public ManualClock(Instant start) {
        super(start);
    }

    /**
     * Moves time on, timer by timer. Before each timer and at the end, it waits until the runtime's hooks, tasks and
     * listeners have returned, sleep on this clock, or are plainly blocked. A zero duration only waits for that. Call
     * it from one thread at a time.
     *
     * @throws IllegalArgumentException if the duration is negative
     * @throws IllegalStateException if the runtime does not come to rest within 30 seconds
     */
    public void advance(Duration duration) {
        step(duration);
    }
}
