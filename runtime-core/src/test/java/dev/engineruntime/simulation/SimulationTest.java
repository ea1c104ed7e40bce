package dev.engineruntime.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;

/** Random runtimes under random events. {@code -Dschedules=1000000} runs more, and {@code -Dschedule=SEED} replays one. */
class SimulationTest {

    private static final int BATCHES = 100;
    private static final int PROGRESS_EVERY = 50_000;

    private final AtomicInteger played = new AtomicInteger();
    private final int wanted = Integer.getInteger("schedules", 2000);

    @Property(tries = BATCHES, seed = "20261220", shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
    void theInvariantsHoldAfterEveryStep(@ForAll("seeds") long first) {
        Long replay = Long.getLong("schedule");
        if (replay != null) {
            new Schedule(replay).play();
            return;
        }
        assertThat(wanted).as("-Dschedules").isPositive();
        LongStream.range(0, (wanted - 1) / BATCHES + 1).parallel().forEach(offset -> play(first + offset));
    }

    @Provide
    Arbitrary<Long> seeds() {
        return Arbitraries.randomValue(Random::nextLong);
    }

    private void play(long seed) {
        new Schedule(seed).play();
        int count = played.incrementAndGet();
        if (count % PROGRESS_EVERY == 0) {
            System.out.println(count + " of " + wanted + " schedules have held");
        }
    }
}
