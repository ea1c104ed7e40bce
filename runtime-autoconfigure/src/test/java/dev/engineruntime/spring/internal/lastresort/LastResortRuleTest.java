package dev.engineruntime.spring.internal.lastresort;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.internal.lastresort.LastResortRule.Sighting;
import dev.engineruntime.spring.internal.watch.Custody;
import dev.engineruntime.spring.internal.watch.WorkState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LastResortRuleTest {

    private static final Duration DEAD_AFTER = ofSeconds(60);
    private static final Duration HUNG_AFTER = ofSeconds(100);

    /** The oracle looks back through the whole history, where the rule keeps only a streak. */
    @Test
    void inRandomHistoriesItActsExactlyWhenOneTroubleThatCountsHasLasted() {
        int calls = 0;
        for (int seed = 0; seed < 3000; seed++) {
            Random random = new Random(seed);
            double jitter = LastResortRule.randomJitter(random);
            int earlier = random.nextInt(3) == 0 ? random.nextInt(3) : 0;
            LastResortRule rule = new LastResortRule(DEAD_AFTER, HUNG_AFTER, jitter, work -> earlier);
            List<Moment> history = new ArrayList<>(
                    List.of(new Moment(0, 0, new Sighting("w", WorkState.OK, Custody.NONE, null, null))));
            rule.judge(Duration.ZERO, Duration.ZERO, List.of(history.get(0).seen()));
            for (int step = 0; step < 100; step++) {
                Moment now = next(history.get(history.size() - 1), random);
                history.add(now);

                boolean acts = rule.judge(ofSeconds(now.at()), ofSeconds(now.countsFor()), List.of(now.seen())).stream()
                        .anyMatch(LastResortRule.Countdown::isOver);

                double factor = (1 + jitter) * (1 << earlier);
                assertThat(acts)
                        .as("seed %d, step %d", seed, step)
                        .isEqualTo(deadFor(history) >= DEAD_AFTER.toSeconds() * factor
                                || hungFor(history) >= HUNG_AFTER.toSeconds() * factor);
                calls += acts ? 1 : 0;
            }
        }
        assertThat(calls).isGreaterThan(1000);
    }

    @ParameterizedTest
    @CsvSource({"0, 60", "1, 120", "2, 240", "4, 960", "5, 960"})
    void theWaitDoublesForEachEarlierRunUpToSixteenTimes(int earlierRuns, int seconds) {
        LastResortRule rule = new LastResortRule(DEAD_AFTER, null, 0, work -> earlierRuns);

        assertThat(rule.judge(
                                Duration.ZERO,
                                Duration.ZERO,
                                List.of(new Sighting("w", WorkState.DEAD, Custody.NONE, null, null)))
                        .get(0)
                        .left())
                .hasSeconds(seconds);
    }

    @Test
    void aWaitThatIsNotSetCountsNothing() {
        List<Sighting> dead = List.of(new Sighting("w", WorkState.DEAD, Custody.NONE, null, null));
        List<Sighting> hung = List.of(new Sighting("w", WorkState.SLOW, Custody.NONE, ofSeconds(999), null));

        assertThat(new LastResortRule(null, HUNG_AFTER, 0, work -> 0).judge(ofSeconds(999), ofSeconds(999), dead))
                .isEmpty();
        assertThat(new LastResortRule(DEAD_AFTER, null, 0, work -> 0).judge(ofSeconds(999), ofSeconds(999), hung))
                .isEmpty();
    }

    private static Moment next(Moment last, Random random) {
        int passed = 1 + random.nextInt(15);
        Sighting seen = last.seen();
        WorkState state = random.nextInt(12) > 0
                ? seen.state()
                : WorkState.values()[random.nextInt(random.nextBoolean() ? 3 : WorkState.values().length)];
        Custody custody =
                random.nextInt(25) > 0 ? seen.custody() : Custody.values()[random.nextInt(Custody.values().length)];
        Duration hungFor = random.nextInt(25) == 0
                ? (random.nextBoolean() ? null : Duration.ZERO)
                : seen.hungFor() == null ? null : seen.hungFor().plusSeconds(passed);
        Object death = random.nextInt(40) > 0 ? seen.death() : new Object();
        return new Moment(
                last.at() + passed,
                random.nextInt(50) > 0 ? last.countsFor() + passed : 0,
                new Sighting("w", state, custody, hungFor, death));
    }

    private static long deadFor(List<Moment> history) {
        Object death = history.get(history.size() - 1).seen().death();
        return unbroken(history, seen -> isDead(seen) && seen.death() == death);
    }

    private static long hungFor(List<Moment> history) {
        Sighting last = history.get(history.size() - 1).seen();
        boolean counts = last.hungFor() != null && (last.state() == WorkState.SLOW || isDead(last));
        return counts
                ? Math.min(last.hungFor().toSeconds(), unbroken(history, seen -> seen.custody() != Custody.HANDLED))
                : 0;
    }

    private static boolean isDead(Sighting seen) {
        return seen.state() == WorkState.DEAD
                && List.of(Custody.NONE, Custody.STUCK).contains(seen.custody());
    }

    private static long unbroken(List<Moment> history, Predicate<Sighting> holds) {
        Moment last = history.get(history.size() - 1);
        long since = last.at();
        for (int i = history.size() - 1; i >= 0 && holds.test(history.get(i).seen()); i--) {
            since = history.get(i).at();
        }
        return Math.min(last.at() - since, last.countsFor());
    }

    private record Moment(long at, long countsFor, Sighting seen) {}
}
