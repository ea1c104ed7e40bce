package dev.engineruntime.spring.internal.story;

import dev.engineruntime.internal.text.Text;
import org.jspecify.annotations.Nullable;

/**
 * How a process ended.
 *
 * @param message in the engine's own words, with no exception's text, so that every caller may see it
 */
record Ending(Kind kind, String message) {

    /** Lower than that of the heap, because no collector holds native memory back as it nears the limit. */
    private static final double NEAR_CONTAINER_LIMIT = 0.8;

    private static final double NEAR_HEAP_LIMIT = 0.9;

    static Ending of(ProcessState last, @Nullable CrashReport crash, boolean exitsOnFullHeap) {
        boolean closed = last.stage() == ProcessState.Stage.CLOSED;
        if (closed && last.failed() == null) {
            return new Ending(
                    Kind.STOPPED,
                    last.givenUp() == null ? "It stopped in good order." : "It stopped." + drainInWords(last));
        }
        String failed = last.failed() == null ? "" : last.failed() + ". ";
        if (closed) {
            return new Ending(Kind.FAILED, failed + "The application then closed." + drainInWords(last));
        }
        if (crash != null) {
            return new Ending(
                    Kind.CRASHED,
                    failed + "The JVM crashed with " + crash.error() + ", and wrote " + crash.path() + "."
                            + crashLoopInWords(last));
        }
        String memoryGuess = memoryGuess(last, exitsOnFullHeap);
        if (last.failed() != null) {
            return new Ending(
                    Kind.FAILED, failed + "The process then ended without finishing a shutdown." + memoryGuess);
        }
        if (last.stage() == ProcessState.Stage.STOPPING) {
            return new Ending(
                    Kind.KILLED_WHILE_STOPPING,
                    "It was killed before it had finished stopping, perhaps because its grace period ran out."
                            + drainInWords(last) + memoryGuess);
        }
        String when = last.stage() == ProcessState.Stage.STARTING ? " while it was starting" : "";
        return new Ending(
                Kind.KILLED,
                "It ended" + when + " with no shutdown, as it does on SIGKILL." + memoryGuess + crashLoopInWords(last));
    }

    String code() {
        return Text.kebab(kind);
    }

    private static String memoryGuess(ProcessState last, boolean exitsOnFullHeap) {
        if (last.container().isFullerThan(NEAR_CONTAINER_LIMIT)) {
            return " It may have been killed for lack of memory: when it was last seen, its container used "
                    + last.container().inWords() + ".";
        }
        if (!last.heap().isFullerThan(NEAR_HEAP_LIMIT)) {
            return "";
        }
        return " It may have run out of heap: "
                + (exitsOnFullHeap ? "it ran with -XX:+ExitOnOutOfMemoryError, and " : "")
                + "when it was last seen, its heap held " + last.heap().inWords() + ".";
    }

    private static String drainInWords(ProcessState last) {
        return last.givenUp() == null ? "" : " Its drain timed out: " + last.givenUp() + ".";
    }

    private static String crashLoopInWords(ProcessState last) {
        long failures = last.failuresInARow();
        String type = last.failure().text("exceptionType");
        if (failures == 0) {
            return "";
        }
        return " Module '" + last.failure().text("moduleId") + "' "
                + (failures == 1 ? "had failed once" : "was in a crash loop, with " + failures + " failures in a row")
                + (type == null ? "" : " (" + type + ")") + ".";
    }

    enum Kind {
        STOPPED,
        FAILED,
        KILLED_WHILE_STOPPING,
        CRASHED,
        KILLED
    }
}
