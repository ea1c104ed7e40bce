package dev.engineruntime.spring.internal.settings;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.Limits;
import dev.engineruntime.internal.text.Text;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads durations as Spring, ISO-8601 and .NET write them, and refuses what could be misread. */
final class Durations {

    private static final int LONGEST_TEXT = 64;
    private static final String FORMS = "such as 10s, PT10S or \"00:00:10\". The units are ns, us, ms, s, m, h and d.";
    private static final Pattern NUMBER = Pattern.compile("[+-]?\\d++(?:\\.\\d*+)?(?:e[+-]?\\d{1,3})?");
    private static final Pattern WITH_UNIT = Pattern.compile("([+-]?\\d++(?:\\.\\d++)?) *+(ns|us|ms|s|m|h|d)");
    private static final Pattern CLOCK =
            Pattern.compile("([+-]?)(?:(\\d++)\\.)?(\\d++):([0-5]\\d):([0-5]\\d(?:\\.\\d++)?)");
    private static final Map<String, Long> NANOS = Map.of(
            "ns",
            1L,
            "us",
            1_000L,
            "ms",
            1_000_000L,
            "s",
            1_000_000_000L,
            "m",
            60_000_000_000L,
            "h",
            3_600_000_000_000L,
            "d",
            86_400_000_000_000L);

    private Durations() {}

    static Duration parse(String key, String written) {
        Duration duration = written.length() > LONGEST_TEXT ? null : read(key, written.toLowerCase(Locale.ROOT));
        if (duration == null) {
            throw new InvalidSetting(
                    key, "'" + Text.message(written) + "' is not a duration.", "Write it with a unit, " + FORMS);
        }
        return Limits.duration(key, duration);
    }

    private static @Nullable Duration read(String key, String text) {
        if (NUMBER.matcher(text).matches()) {
            if (new BigDecimal(text).signum() == 0) {
                return Duration.ZERO;
            }
            throw new InvalidSetting(
                    key,
                    text + " has no unit. If you wrote a time with colons, YAML has turned it into this number.",
                    "Put a time in quotes, or add a unit, " + FORMS);
        }
        Matcher unit = WITH_UNIT.matcher(text);
        if (unit.matches()) {
            return ofNanos(nanos(unit.group(1), unit.group(2)));
        }
        Matcher clock = CLOCK.matcher(text);
        if (clock.matches()) {
            BigDecimal sum = nanos(requireNonNullElse(clock.group(2), "0"), "d")
                    .add(nanos(clock.group(3), "h"))
                    .add(nanos(clock.group(4), "m"))
                    .add(nanos(clock.group(5), "s"));
            return ofNanos(clock.group(1).equals("-") ? sum.negate() : sum);
        }
        try {
            return Duration.parse(text);
        } catch (DateTimeParseException | ArithmeticException notIso) {
            return null;
        }
    }

    private static BigDecimal nanos(String amount, String unit) {
        return new BigDecimal(amount).multiply(BigDecimal.valueOf(requireNonNull(NANOS.get(unit))));
    }

    // What does not fit is clamped, and then refused as too long or negative.
    private static Duration ofNanos(BigDecimal nanos) {
        BigDecimal limit = BigDecimal.valueOf(Long.MAX_VALUE);
        return Duration.ofNanos(nanos.min(limit).max(limit.negate()).longValue());
    }
}
