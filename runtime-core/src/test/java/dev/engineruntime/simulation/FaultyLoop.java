package dev.engineruntime.simulation;

import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Timer;
import java.time.Instant;
import java.util.function.Supplier;

/** The real loop, whose methods can be set to throw in the middle of a decision. Every part of a decision calls them. */
final class FaultyLoop extends DecisionLoop {

    Throwable thrown;

    private boolean deciding;
    private int clockReadings;
    private int callsLeft = -1;
    private Supplier<Throwable> fault;

    FaultyLoop(EngineClock clock) {
        super(clock, () -> 0);
    }

    void throwAfter(int calls, Supplier<Throwable> what) {
        callsLeft = calls;
        fault = what;
    }

    @Override
    public void decideNext() {
        deciding = true;
        clockReadings = 0;
        super.decideNext();
        deciding = false;
    }

    @Override
    public long now() {
        step();
        return super.now();
    }

    @Override
    public Instant instant() {
        step();
        return super.instant();
    }

    @Override
    public Timer at(long due, Runnable action) {
        step();
        return super.at(due, action);
    }

    @Override
    public void next(Runnable followUp) {
        step();
        super.next(followUp);
    }

    @Override
    public void afterDecision(Runnable effect) {
        step();
        super.afterDecision(effect);
    }

    @Override
    public long readClock() {
        // The one reading is the loop's own, before the decision.
        Invariants.require(
                !deciding || ++clockReadings == 1, "no decision calls the clock, which may be anyone's code");
        return super.readClock();
    }

    private void step() {
        if (deciding && callsLeft-- == 0) {
            thrown = fault.get();
            if (thrown instanceof Error error) {
                throw error;
            }
            throw (RuntimeException) thrown;
        }
    }
}
