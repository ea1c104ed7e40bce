package dev.engineruntime.internal.host;

import static java.util.Objects.requireNonNull;

import java.time.Duration;

/** The ranges of settings, shared by the builder and by Spring's binding. */
public final class Limits {

    public static final int UNLIMITED = -1;
    private static final Duration LONGEST = Duration.ofDays(365);

    private Limits() {}

    public static Duration duration(String key, Duration value) {
        if (requireNonNull(value, key).isNegative()) {
            throw new InvalidSetting(key, "The duration is negative.", "Use zero or more, such as 10s.");
        }
        if (value.compareTo(LONGEST) > 0) {
            throw new InvalidSetting(key, "The duration is over 365 days.", "Use 365d or less.");
        }
        return value;
    }

    public static Duration positive(String key, Duration value) {
        if (duration(key, value).isZero()) {
            throw new InvalidSetting(
                    key, "The duration is zero.", "Use more than zero, such as 10s, or leave the key out.");
        }
        return value;
    }

    public static int between(String key, int value, int least, int most) {
        if (value < least || value > most) {
            String range = most == Integer.MAX_VALUE ? least + " or more" : least + " to " + most;
            throw new InvalidSetting(key, value + " is out of range.", "Use " + range + ".");
        }
        return value;
    }

    public static int atLeast(String key, int value, int least) {
        return between(key, value, least, Integer.MAX_VALUE);
    }
}
