package dev.engineruntime.internal.text;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads exceptions, whose methods are user code and may themselves throw or loop. */
public final class Throwables {

    private static final int DEPTH = 32;

    private Throwables() {}

    /** The exception and its causes. */
    public static List<Throwable> chain(Throwable thrown) {
        List<Throwable> chain = new ArrayList<>(2);
        try {
            for (Throwable link = thrown; link != null && chain.size() < DEPTH; link = link.getCause()) {
                chain.add(link);
            }
        } catch (Throwable brokenCause) {
            // What was read so far still describes the failure.
        }
        return chain;
    }

    public static @Nullable String message(Throwable thrown) {
        try {
            return thrown.getMessage();
        } catch (Throwable brokenMessage) {
            return null;
        }
    }

    public static String describe(Throwable thrown) {
        String message = message(thrown);
        return thrown.getClass().getName() + (message == null ? "" : ": " + message);
    }

    /** The exception itself, or a copy with the same frames where a message holds a secret or a line break. */
    public static Throwable forLog(Throwable thrown) {
        return isClean(thrown, 0) ? thrown : copy(thrown, 0);
    }

    private static boolean isClean(Throwable thrown, int depth) {
        return depth < 3
                && chain(thrown).stream()
                        .allMatch(link -> describe(link).equals(cleanText(link))
                                && Stream.of(link.getSuppressed()).allMatch(other -> isClean(other, depth + 1)));
    }

    private static Throwable copy(Throwable thrown, int depth) {
        List<Throwable> chain = chain(thrown);
        Throwable copy = null;
        for (int i = chain.size() - 1; i >= 0; i--) {
            Throwable link = chain.get(i);
            copy = new Masked(cleanText(link), copy);
            copy.setStackTrace(link.getStackTrace());
            for (Throwable other : depth < 2 ? link.getSuppressed() : new Throwable[0]) {
                copy.addSuppressed(copy(other, depth + 1));
            }
        }
        return requireNonNull(copy);
    }

    private static String cleanText(Throwable link) {
        return Text.oneLine(Text.message(describe(link)));
    }

    private static final class Masked extends Exception {

        Masked(String message, @Nullable Throwable cause) {
            super(message, cause);
        }
    }
}
