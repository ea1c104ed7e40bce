package dev.engineruntime.spring.internal.story;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Names the files of one process. What must outlast any damage to their content is in the name.
 *
 * @param jvm the process id and the JVM's start, because in a container the id alone repeats
 */
record StoryName(Path directory, Instant startedAt, String jvm, String random) {

    private static final Pattern FILE =
            Pattern.compile("run-([1-9]\\d{0,14})-(\\d{1,19}-\\d{1,15})-([0-9a-f]{8})\\.(?:jsonl|lock|tmp)");
    private static final String THIS_JVM = ProcessHandle.current().pid() + "-"
            + ManagementFactory.getRuntimeMXBean().getStartTime();

    static StoryName fresh(Path directory) {
        return new StoryName(
                directory,
                Instant.ofEpochMilli(System.currentTimeMillis()),
                THIS_JVM,
                HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt()));
    }

    /** Returns {@code null} for a file that belongs to no process. */
    static @Nullable StoryName of(Path directory, String file) {
        Matcher parts = FILE.matcher(file);
        return parts.matches()
                ? new StoryName(
                        directory, Instant.ofEpochMilli(Long.parseLong(parts.group(1))), parts.group(2), parts.group(3))
                : null;
    }

    Path story() {
        return file("jsonl");
    }

    Path lock() {
        return file("lock");
    }

    Path draft() {
        return file("tmp");
    }

    /** Where its crash report is kept from being overwritten. */
    Path errorFile() {
        return directory.resolve("hs_err-" + file("log").getFileName());
    }

    boolean isOfThisJvm() {
        return jvm.equals(THIS_JVM);
    }

    private Path file(String extension) {
        return directory.resolve("run-" + startedAt.toEpochMilli() + "-" + jvm + "-" + random + "." + extension);
    }
}
