package dev.engineruntime.simulation;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;

/** What goes wrong for the engine itself, in half of the schedules. */
final class EngineFaults {

    private static final List<Supplier<Throwable>> DEFECTS = List.of(
            () -> new OutOfMemoryError("injected"),
            () -> new StackOverflowError("injected"),
            () -> new IllegalStateException("injected"),
            () -> new IllegalArgumentException("injected"));

    private final Random random;
    private final World world;
    private final FaultyLoop loop;
    private final boolean on;
    private int stepsWithoutThreads;
    private int stepsOfLag;

    EngineFaults(Random random, World world, FaultyLoop loop) {
        this.random = random;
        this.world = world;
        this.loop = loop;
        this.on = random.nextBoolean();
        if (on && random.nextBoolean()) {
            loop.throwAfter(
                    random.nextInt(random.nextBoolean() ? 200 : 2000), DEFECTS.get(random.nextInt(DEFECTS.size())));
        }
    }

    void stepBegins() {
        stepsWithoutThreads = next(stepsWithoutThreads);
        stepsOfLag = next(stepsOfLag);
        world.refusesThreads = stepsWithoutThreads > 0;
    }

    /** While the loop lags, results and commands queue up, and timers come due. */
    boolean lags() {
        return stepsOfLag > 0;
    }

    /** Then time passes a timer, and only the loop's next look at the clock finds it. */
    boolean losesAlarm() {
        return on && random.nextInt(10) == 0;
    }

    void pass() {
        stepsWithoutThreads = 0;
        stepsOfLag = 0;
        world.refusesThreads = false;
    }

    /** Says whether the injected throw has happened, and requires that nothing else has halted the loop. */
    boolean haveBrokenTheEngine() {
        if (loop.haltedBy() != loop.thrown) {
            throw new AssertionError(
                    loop.isHalted() ? "A decision threw " + loop.haltedBy() : "A throw was swallowed", loop.haltedBy());
        }
        return loop.isHalted();
    }

    private int next(int stepsLeft) {
        return stepsLeft > 0 ? stepsLeft - 1 : on && random.nextInt(60) == 0 ? 1 + random.nextInt(12) : 0;
    }
}
