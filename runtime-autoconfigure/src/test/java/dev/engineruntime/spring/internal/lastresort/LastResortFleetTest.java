package dev.engineruntime.spring.internal.lastresort;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.internal.watch.Custody;
import dev.engineruntime.spring.internal.watch.WorkState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A model of 100 replicas whose shared database hangs for two hours, with the real rule. Each reads its work every ten
 * seconds, takes a minute from the call to its next start, and hangs again at once while the database does.
 */
class LastResortFleetTest {

    private static final Duration OUTAGE = ofHours(2);
    private static final Duration READING = ofSeconds(10);
    private static final Duration RESTART = ofMinutes(1);

    @ParameterizedTest
    @CsvSource({"60, true, 100, 100", "60, false, 100, 100", "10, true, 290, 300", "10, false, 700, 1100"})
    void theRestartsAreFewAndSpreadOut(int hungAfterMinutes, boolean recorder, int least, int most) {
        Random random = new Random(1);
        List<Long> calls = new ArrayList<>();
        for (int replica = 0; replica < 100; replica++) {
            addCallsOfOne(ofMinutes(hungAfterMinutes), recorder, random, calls);
        }

        long inOneMinute = calls.stream()
                .mapToLong(from -> calls.stream()
                        .filter(at -> at >= from && at < from + 60)
                        .count())
                .max()
                .orElseThrow();
        System.out.printf(
                "FLEET hung-after %dm, recorder %s: %d restarts, at most %d in one minute%n",
                hungAfterMinutes, recorder, calls.size(), inOneMinute);
        assertThat(calls).hasSizeBetween(least, most).allMatch(at -> at >= 60L * hungAfterMinutes);
        assertThat(inOneMinute).isLessThanOrEqualTo(hungAfterMinutes == 60 ? 12 : 33);
    }

    private static void addCallsOfOne(Duration hungAfter, boolean recorder, Random random, List<Long> calls) {
        Duration started = Duration.ZERO;
        for (int run = 0; started.compareTo(OUTAGE) < 0; run++) {
            int earlier = recorder ? run : 0;
            LastResortRule rule =
                    new LastResortRule(null, hungAfter, LastResortRule.randomJitter(random), work -> earlier);
            Duration hung = Duration.ZERO;
            while (!rule.judge(
                            hung,
                            hung,
                            List.of(new LastResortRule.Sighting("relay", WorkState.SLOW, Custody.NONE, hung, null)))
                    .get(0)
                    .isOver()) {
                hung = hung.plus(READING);
            }
            if (started.plus(hung).compareTo(OUTAGE) < 0) {
                calls.add(started.plus(hung).toSeconds());
            }
            started = started.plus(hung).plus(RESTART);
        }
    }
}
