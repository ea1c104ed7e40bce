package dev.engineruntime.spring.internal.settings;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.engineruntime.internal.host.InvalidSetting;
import java.time.Duration;
import java.util.Locale;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.LongRange;

class DurationsTest {

    @Property(seed = "3", tries = 20_000)
    void anyTextGivesADurationInRangeOrAClearError(@ForAll("texts") String text) {
        try {
            assertThat(Durations.parse("key", text)).isBetween(Duration.ZERO, ofDays(365));
        } catch (InvalidSetting refused) {
            assertThat(refused).hasMessageStartingWith("key: ");
        }
    }

    @Property(seed = "4", tries = 2000)
    void theThreeFormsAgree(@ForAll @LongRange(max = 365 * 86_400_000L) long millis) {
        Duration duration = ofMillis(millis);
        String clock = String.format(
                Locale.ROOT,
                "%d.%02d:%02d:%02d.%03d",
                duration.toDays(),
                duration.toHoursPart(),
                duration.toMinutesPart(),
                duration.toSecondsPart(),
                duration.toMillisPart());
        assertThat(Stream.of(millis + "ms", duration.toString(), clock).map(text -> Durations.parse("key", text)))
                .containsOnly(duration);
    }

    /** No pattern and no arithmetic ever sees more than 64 characters, which bounds their time. */
    @Example
    void longTextIsRefusedUnread() {
        assertThatThrownBy(() -> Durations.parse("key", "0".repeat(64) + "1s"))
                .hasMessageContaining("is not a duration");
        assertThatThrownBy(() -> Durations.parse("key", "9".repeat(1_000_000) + "d"))
                .hasMessageContaining("is not a duration");
    }

    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.of(
                        "0",
                        "1",
                        "59",
                        "99999999999999999999",
                        ":",
                        ".",
                        "-",
                        "+",
                        "e",
                        "P",
                        "T",
                        "S",
                        "D",
                        "ms",
                        "d",
                        "h",
                        " ",
                        ",",
                        "٣")
                .list()
                .ofMaxSize(9)
                .map(parts -> String.join("", parts));
    }
}
