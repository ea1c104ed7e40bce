package dev.engineruntime.spring.internal.settings;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.env.OriginTrackedMapPropertySource;

/**
 * Explains keys that YAML has misread because a blank in them is not a plain space. Text that is pasted from a web page
 * or a chat often has no-break spaces, and YAML takes those for letters.
 */
final class PastedBlanks {

    static final String FIX = "Type that line again, with a plain colon and plain spaces.";

    private static final String BLANK = "[\\u00a0\\u2007\\u202f\\u3000]";

    private PastedBlanks() {}

    /** Why a key and its value were read as one text, or {@code null} if this text is no such thing. */
    static @Nullable String afterColon(String text) {
        Matcher found = Pattern.compile("([\\w-]+)(:" + BLANK + "|\\uff1a)").matcher(text);
        if (!found.find()) {
            return null;
        }
        String mark = found.group(2);
        return "After '" + found.group(1) + "' comes "
                + (mark.length() == 1 ? "a full-width colon" : "a colon with a non-breaking space")
                + String.format(Locale.ROOT, " (U+%04X)", (int) mark.charAt(mark.length() - 1))
                + ", so YAML does not see a key there.";
    }

    /** Warnings about a file in which such a blank has kept keys from reaching the engine at all. */
    static List<String> warningsAbout(@Nullable Object source) {
        if (!(source instanceof OriginTrackedMapPropertySource file)) {
            return List.of();
        }
        List<String> warnings = new ArrayList<>();
        String previous = "";
        for (String name : file.getPropertyNames()) {
            // When a YAML file parses as one string instead of a map, Spring puts it under the key "document".
            String text =
                    name.equals("engine") || name.equals("document") ? String.valueOf(file.getProperty(name)) : "";
            String problem = name.equals("engine") || text.startsWith("engine") ? afterColon(text) : null;
            if (previous.startsWith("engine")
                    && name.substring(0, Math.min(1, name.length())).matches(BLANK)) {
                problem = "'" + Values.trimmed(name)
                        + "' is indented with non-breaking spaces, so YAML does not see it below '" + previous + "'.";
            }
            if (problem != null) {
                warnings.add("The engine does not get some keys of " + file.getName() + ". " + problem + " " + FIX);
            }
            previous = name;
        }
        return warnings;
    }
}
