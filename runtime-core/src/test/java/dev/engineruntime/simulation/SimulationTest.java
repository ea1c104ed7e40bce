package dev.engineruntime.simulation;

import java.util.Random;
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

    @Property(tries = BATCHES, seed = "20261220", shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
    void theInvariantsHoldAfterEveryStep(@ForAll("seeds") long first) {
        Long replay = Long.getLong("schedule");
        int count = replay != null ? 1 : Integer.getInteger("schedules", 2000) / BATCHES;
        for (int i = 0; i < count; i++) {
            new Schedule(replay != null ? replay : first + i).play();
        }
    }

    @Provide
    Arbitrary<Long> seeds() {
        return Arbitraries.randomValue(Random::nextLong);
    }
}
