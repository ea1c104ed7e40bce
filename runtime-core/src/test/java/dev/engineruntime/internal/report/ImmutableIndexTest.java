package dev.engineruntime.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ImmutableIndexTest {

    @Test
    void everyVersionAgreesWithAMapThroughAddsAndRemovals() {
        Random random = new Random(1);
        ImmutableIndex<Integer> index = new ImmutableIndex<>();
        Map<String, Integer> expected = new HashMap<>();
        for (int step = 0; step < 5000; step++) {
            // "Aa" and "BB" have the same hash.
            String id =
                    (random.nextBoolean() ? "Aa" : "BB") + (random.nextBoolean() ? "Aa" : "BB") + random.nextInt(100);
            Integer value = random.nextInt(3) == 0 ? null : step;
            ImmutableIndex<Integer> before = index;
            index = index.with(id, value);
            assertThat(before.get(id)).isEqualTo(expected.get(id));
            expected.compute(id, (unused, old) -> value);
            assertThat(index.get(id)).isEqualTo(value);
            assertThat(index.values().sorted().toList())
                    .isEqualTo(expected.values().stream().sorted().toList());
        }
        for (String id : expected.keySet()) {
            index = index.with(id, null);
        }
        assertThat(index.isEmpty()).isTrue();
    }
}
