package dev.engineruntime.spring.internal.story;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** One look at the directory: the processes that have ended, those that live, and what is not this release's to touch. */
final class StoryDirectory {

    private static final int RUNS_KEPT = 5;
    private static final int MOST_BYTES = 1 << 20;
    /** A process takes its lock before it writes its story, and must not lose it in between. */
    private static final Duration TIME_TO_BEGIN = Duration.ofMinutes(1);

    private final List<PreviousProcess> ended = new ArrayList<>();
    private final List<StoryName> alive = new ArrayList<>();
    private final List<StoryName> toDelete = new ArrayList<>();
    private final List<PreviousProcess> newCrashes = new ArrayList<>();
    private final Set<String> foreign = new TreeSet<>();

    private long latestOrder;

    private StoryDirectory() {}

    /** Changes nothing, so it also works on a read-only disk. */
    static StoryDirectory read(StoryName own) throws IOException {
        StoryDirectory found = new StoryDirectory();
        for (StoryName process : found.list(own.directory())) {
            try {
                if (!process.equals(own)) {
                    found.examine(process);
                }
            } catch (NoSuchFileException deletedByAnother) {
                // It was one of the older ones.
            } catch (IOException unreadable) {
                found.leaveAlone(process.story());
            }
        }
        for (PreviousProcess process : found.ended) {
            if (process.lookForErrorFile()) {
                found.newCrashes.add(process);
            }
        }
        return found;
    }

    /** Newest first. */
    List<PreviousProcess> previousRuns() {
        return List.copyOf(ended);
    }

    /** The highest number of the {@link OrderClock} in any story, also of a process that lives. */
    long latestOrder() {
        return ended.isEmpty()
                ? latestOrder
                : Math.max(latestOrder, ended.get(0).order());
    }

    List<String> foreignFiles() {
        return List.copyOf(foreign);
    }

    /** Whether a process that was alive at this look has ended since. */
    boolean isOutdated() throws IOException {
        for (StoryName process : alive) {
            if (!StoryLock.isHeld(process)) {
                return true;
            }
        }
        return false;
    }

    /** Deletes older processes, and notes the crashes that were found. */
    void tidy() throws IOException {
        deleteOldFiles();
        for (PreviousProcess process : newCrashes) {
            process.keepCrash(
                    CrashReport.places(ManagementFactory.getRuntimeMXBean().getInputArguments()));
        }
    }

    private Set<StoryName> list(Path directory) throws IOException {
        Set<StoryName> runs = new LinkedHashSet<>();
        if (!Files.isDirectory(directory)) {
            return runs;
        }
        try (DirectoryStream<Path> files = Files.newDirectoryStream(directory)) {
            for (Path file : files) {
                String name = file.getFileName().toString();
                StoryName process = StoryName.of(directory, name);
                if (process != null) {
                    runs.add(process);
                } else if (!Files.isDirectory(file) && !name.startsWith("hs_err")) {
                    leaveAlone(file);
                }
            }
        }
        return runs;
    }

    private void examine(StoryName process) throws IOException {
        Path story = process.story();
        // In this order, because a story that is there shows that its process has taken the lock.
        boolean written = Files.exists(story, LinkOption.NOFOLLOW_LINKS);
        if (StoryLock.isHeld(process)) {
            alive.add(process);
            if (isReadable(story)) {
                latestOrder = Math.max(
                        latestOrder,
                        new PreviousProcess(process, StoryLines.decode(Files.readAllBytes(story))).order());
            }
        } else if (!written) {
            if (process.startedAt().plus(TIME_TO_BEGIN).isBefore(Instant.now())) {
                toDelete.add(process);
            }
        } else if (isReadable(story)) {
            take(process, Files.readAllBytes(story));
        } else {
            leaveAlone(story);
        }
    }

    private static boolean isReadable(Path story) throws IOException {
        return Files.isRegularFile(story, LinkOption.NOFOLLOW_LINKS) && Files.size(story) <= MOST_BYTES;
    }

    private void take(StoryName process, byte[] story) {
        List<StoredFields> lines = StoryLines.decode(story);
        if (lines.isEmpty() && StoryLines.isTorn(story)) {
            toDelete.add(process);
        } else if (lines.isEmpty()
                || lines.stream().anyMatch(line -> StoryLines.versionOf(line) != StoryLines.VERSION)) {
            leaveAlone(process.story());
        } else {
            ended.add(new PreviousProcess(process, lines));
            ended.sort(Comparator.comparingLong(PreviousProcess::order).reversed());
            if (ended.size() > RUNS_KEPT) {
                toDelete.add(ended.remove(RUNS_KEPT).name());
            }
        }
    }

    private void leaveAlone(Path file) {
        foreign.add(file.getFileName().toString());
    }

    private void deleteOldFiles() throws IOException {
        for (StoryName process : toDelete) {
            Files.deleteIfExists(process.errorFile());
            Files.deleteIfExists(process.story());
            Files.deleteIfExists(process.draft());
            Files.deleteIfExists(process.lock());
        }
        for (PreviousProcess process : ended) {
            Files.deleteIfExists(process.name().draft());
            Files.deleteIfExists(process.name().lock());
        }
    }
}
