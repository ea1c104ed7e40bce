package dev.engineruntime.spring.internal.threads;

import dev.engineruntime.internal.text.Throwables;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells the application's own classes from those of libraries, the JDK and the engine. */
public final class OwnCode {

    private static final List<String> OF_THE_ENGINE =
            List.of("dev.engineruntime.spring.internal.", "dev.engineruntime.internal.");
    private static final List<String> WELL_KNOWN = List.of(
            "java.",
            "javax.",
            "jakarta.",
            "jdk.",
            "sun.",
            "com.sun.",
            "kotlin",
            "reactor.",
            "org.springframework.",
            "org.apache.",
            "org.quartz.",
            "io.micrometer.",
            "io.netty.",
            "io.awspring.",
            "com.rabbitmq.",
            "net.javacrumbs.");
    private static final int SEGMENTS_OF_A_PROJECT = 3;

    private final List<String> prefixes = new ArrayList<>();

    /**
     * Takes packages.
     *
     * @param scanned those that Spring Boot scans, with the main class's first. Libraries add their own to that list
     * @param named those in {@code engine.watch.packages}
     */
    public OwnCode(List<String> scanned, List<String> named) {
        for (String name : scanned) {
            if (prefixes.isEmpty()) {
                List<String> segments = List.of(name.split("\\.", -1));
                prefixes.add(String.join(".", segments.subList(0, Math.min(SEGMENTS_OF_A_PROJECT, segments.size())))
                        + ".");
            } else if (!startsWithAny(name, WELL_KNOWN)) {
                prefixes.add(name + ".");
            }
        }
        named.forEach(name -> prefixes.add(name + "."));
    }

    public boolean includes(String className) {
        boolean inDefaultPackage = className.indexOf('.') < 0;
        return inDefaultPackage || (startsWithAny(className, prefixes) && !isOfTheEngine(className));
    }

    /** A proxy or a lambda's class bears an own name, but has no line to show. */
    boolean includes(StackTraceElement frame) {
        return includes(frame.getClassName()) && !isGenerated(frame);
    }

    /** The index of the innermost own frame, or -1. */
    int innermostIn(StackTraceElement[] stack) {
        for (int i = 0; i < stack.length; i++) {
            if (includes(stack[i])) {
                return i;
            }
        }
        return -1;
    }

    /** As {@link #innermostIn}, but failing that the innermost frame that is of no well-known library. */
    int mostTellingIn(StackTraceElement[] stack) {
        int found = innermostIn(stack);
        for (int i = 0; found < 0 && i < stack.length; i++) {
            String name = stack[i].getClassName();
            found = isGenerated(stack[i]) || isOfTheEngine(name) || startsWithAny(name, WELL_KNOWN) ? -1 : i;
        }
        return found;
    }

    /** The innermost own line of the innermost exception that has one. */
    public @Nullable String whereThrown(Throwable thrown) {
        String place = null;
        for (Throwable link : Throwables.chain(thrown)) {
            StackTraceElement[] stack = link.getStackTrace();
            int own = innermostIn(stack);
            place = own < 0 ? place : inWords(stack[own]);
        }
        return place;
    }

    /** Without the names of the class loader and the module. */
    static String inWords(StackTraceElement frame) {
        return new StackTraceElement(
                        frame.getClassName(), frame.getMethodName(), frame.getFileName(), frame.getLineNumber())
                .toString();
    }

    static boolean isOfTheEngine(String className) {
        return startsWithAny(className, OF_THE_ENGINE);
    }

    static boolean isGenerated(StackTraceElement frame) {
        return frame.getClassName().contains("$$");
    }

    static boolean startsWithAny(String name, List<String> beginnings) {
        for (String beginning : beginnings) {
            if (name.startsWith(beginning)) {
                return true;
            }
        }
        return false;
    }
}
