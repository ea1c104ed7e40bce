package dev.engineruntime.internal.config;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.ModuleOptions;
import java.time.Duration;
import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BackoffTest {

    @ParameterizedTest
    @ValueSource(ints = {29, 64, 1025, Integer.MAX_VALUE})
    void theDelaySaturates(int restart) {
        assertThat(backoff(ofSeconds(1), ModuleOptions.Jitter.NONE).delay(restart, new Random(1)))
                .isEqualTo(ofDays(365));
        assertThat(backoff(Duration.ZERO, ModuleOptions.Jitter.NONE).delay(restart, new Random(1)))
                .isZero();
    }

    @ParameterizedTest
    @CsvSource({"PROPORTIONAL, 800", "FULL, 0"})
    void jitterCoversItsRangeAndNoMore(ModuleOptions.Jitter jitter, long leastMillis) {
        Random random = new Random(1);
        LongSummaryStatistics delays = LongStream.range(0, 10_000)
                .map(i -> backoff(ofSeconds(1), jitter).delay(1, random).toMillis())
                .summaryStatistics();
        assertThat(delays.getMin()).isBetween(leastMillis, leastMillis + 5);
        assertThat(delays.getMax()).isBetween(995L, 1000L);
    }

    private static Backoff backoff(Duration initial, ModuleOptions.Jitter jitter) {
        return new Backoff(initial, 2, ofDays(365), false, jitter, ofSeconds(60));
    }
}
