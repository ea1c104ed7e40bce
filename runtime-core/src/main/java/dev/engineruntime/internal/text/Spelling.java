package dev.engineruntime.internal.text;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/** Compares names as people mistype them. */
public final class Spelling {

    private Spelling() {}

    /** Without case, dashes or other punctuation, which is how Spring compares property names. */
    public static String relaxed(String name) {
        StringBuilder letters = new StringBuilder(name.length());
        name.codePoints()
                .filter(Character::isLetterOrDigit)
                .map(Character::toLowerCase)
                .forEach(letters::appendCodePoint);
        return letters.toString();
    }

    public static Optional<String> nearest(String name, Collection<String> known) {
        String wanted = relaxed(name);
        return known.stream().min(Comparator.comparingInt(candidate -> distance(wanted, relaxed(candidate))));
    }

    /** Whether one name is likely a slip of the other: one letter is wrong, missing or extra, or two are swapped. */
    public static boolean isSlip(String typed, String meant) {
        String one = relaxed(typed);
        String other = relaxed(meant);
        // Names that differ in a digit are numbered on purpose.
        if (other.length() < 4 || !one.replaceAll("\\D", "").equals(other.replaceAll("\\D", ""))) {
            return false;
        }
        int first = Arrays.mismatch(one.toCharArray(), other.toCharArray());
        if (first < 0) {
            return false;
        }
        boolean swapped = first + 1 < one.length()
                && other.substring(first)
                        .equals("" + one.charAt(first + 1) + one.charAt(first) + one.substring(first + 2));
        return swapped || distance(one, other) == 1;
    }

    /** A sentence to append to an error, or nothing when there is no candidate. */
    public static String suggestion(String name, Collection<String> known) {
        return nearest(name, known)
                .map(nearest -> " The nearest is '" + nearest + "'.")
                .orElse("");
    }

    private static int distance(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 1; i <= from.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= to.length(); j++) {
                int replace = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[to.length()];
    }
}
