package dev.engineruntime.internal.text;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** The forms in which text leaves the runtime. */
public final class Text {

    private static final int MESSAGE_LIMIT = 2000;
    private static final int MOST_READ = 16_384;

    private Text() {}

    /** Masks first, so that the cut cannot leave half a secret unrecognised. */
    public static String message(String text) {
        if (text.length() <= MOST_READ) {
            return cut(Secrets.mask(text));
        }
        String masked = Secrets.mask(text.substring(0, MOST_READ));
        return cut(masked.substring(0, Math.max(0, masked.length() - Secrets.LONGEST_LOOKAHEAD)) + "…");
    }

    public static String cut(String text) {
        if (text.length() <= MESSAGE_LIMIT) {
            return text;
        }
        int end = MESSAGE_LIMIT - 1;
        return text.substring(0, Character.isHighSurrogate(text.charAt(end - 1)) ? end - 1 : end) + "…";
    }

    /** Escapes what could forge a log line or drive a terminal. */
    public static String oneLine(String text) {
        StringBuilder line = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '\n') {
                line.append("\\n");
            } else if (c == '\r') {
                line.append("\\r");
            } else if ((Character.isISOControl(c) && c != '\t') || c == 0x2028 || c == 0x2029) {
                line.append(String.format(Locale.ROOT, "\\u%04x", (int) c));
            } else {
                line.append(c);
            }
        }
        return line.toString();
    }

    public static String kebab(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** As a person would write it: {@code 250ms}, {@code 1.5s}, {@code 300s}. */
    public static String duration(Duration duration) {
        long millis = duration.toMillis();
        if (millis < 1000) {
            return millis + "ms";
        }
        return BigDecimal.valueOf(millis, 3).stripTrailingZeros().toPlainString() + "s";
    }

    /** The first few names, and how many more there are. */
    public static String some(List<String> names) {
        int shown = Math.min(names.size(), 10);
        String first = String.join(", ", names.subList(0, shown));
        return shown == names.size() ? first : first + " and " + (names.size() - shown) + " more";
    }
}
