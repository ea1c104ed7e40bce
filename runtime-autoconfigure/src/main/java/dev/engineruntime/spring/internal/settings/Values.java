package dev.engineruntime.spring.internal.settings;

import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.Limits;
import dev.engineruntime.internal.text.Spelling;
import dev.engineruntime.internal.text.Text;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.springframework.util.ClassUtils;

/** Turns what was written into the type of its key. Letter case and stray spaces do not matter. */
final class Values {

    // Pasted text brings no-break spaces, zero-width spaces and byte-order marks along.
    private static final String BLANKS = "\u00a0\u2007\u202f\u200b\ufeff";
    private static final Map<String, RestartPolicy> RESTART_ALIASES = Map.of(
            "permanent", RestartPolicy.UNLESS_STOPPED,
            "transient", RestartPolicy.ON_FAILURE,
            "temporary", RestartPolicy.NEVER);
    private static final Set<String> NEGATIVES = Set.of("none", "never");
    private static final Set<String> SWITCHED_OFF = Set.of("no", "off", "false");

    private Values() {}

    static String trimmed(Object written) {
        StringBuilder text = new StringBuilder();
        written.toString().chars().forEach(c -> text.append(BLANKS.indexOf(c) >= 0 ? ' ' : (char) c));
        return text.toString().strip();
    }

    static Object convert(String key, String written, Class<?> type) {
        String text = plain(written);
        Class<?> boxed = ClassUtils.resolvePrimitiveIfNecessary(type);
        if (boxed == Duration.class) {
            return Durations.parse(key, text);
        }
        if (boxed == Boolean.class) {
            return bool(key, text);
        }
        if (boxed == Integer.class) {
            return whole(key, text, "a whole number");
        }
        if (boxed == Double.class) {
            return number(key, text, "a number, such as 1.5").doubleValue();
        }
        return boxed.isEnum() ? choice(key, text, boxed) : written;
    }

    // An input method for Chinese or Japanese types letters and digits at full width.
    static String plain(String written) {
        return Normalizer.normalize(written, Normalizer.Form.NFKC);
    }

    private static boolean bool(String key, String text) {
        if (!isFalse(text) && !Set.of("true", "yes", "on", "1").contains(text.toLowerCase(Locale.ROOT))) {
            throw refused(key, text, "true or false");
        }
        return !isFalse(text);
    }

    static boolean isFalse(String text) {
        return Set.of("false", "no", "off", "0").contains(text.toLowerCase(Locale.ROOT));
    }

    static int limit(String key, String written) {
        String text = plain(written);
        return text.equalsIgnoreCase("unlimited")
                ? Limits.UNLIMITED
                : whole(key, text, "a whole number, or 'unlimited'");
    }

    private static int whole(String key, String text, String expected) {
        try {
            return number(key, text, expected).intValueExact();
        } catch (ArithmeticException notWhole) {
            throw refused(key, text, expected);
        }
    }

    private static BigDecimal number(String key, String text, String expected) {
        if (!text.matches("[+-]?\\d{1,18}(\\.\\d{1,18})?")) {
            throw refused(key, text, expected);
        }
        return new BigDecimal(text);
    }

    private static Object choice(String key, String text, Class<?> type) {
        String wanted = Spelling.relaxed(text);
        RestartPolicy alias = RESTART_ALIASES.get(wanted);
        if (type == RestartPolicy.class && alias != null) {
            return alias;
        }
        List<String> names = new ArrayList<>();
        for (Object constant : type.getEnumConstants()) {
            String name = Text.kebab((Enum<?>) constant);
            // YAML makes false of an unquoted off or no.
            if (Spelling.relaxed(name).equals(wanted) || (NEGATIVES.contains(name) && SWITCHED_OFF.contains(wanted))) {
                return constant;
            }
            names.add(name);
        }
        throw refused(key, text, "one of " + String.join(", ", names));
    }

    private static InvalidSetting refused(String key, String text, String expected) {
        return new InvalidSetting(key, "'" + Text.message(text) + "' is not a valid value.", "Use " + expected + ".");
    }
}
