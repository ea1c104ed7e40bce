package dev.engineruntime.spring.internal.story;

import dev.engineruntime.internal.text.Json;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** One look at the directory: the runs that have ended, those that live, and what is not this release's to touch. */
final class StoryDirectory {

    private static final int RUNS_KEPT = 5;
    private static final int MOST_BYTES = 1 << 20;
    /** A run takes its lock before it writes its story, and must not lose it in between. */
    private static final Duration TIME_TO_BEGIN = Duration.ofMinutes(1);

    private final List<PreviousRun> ended = new ArrayList<>();
    private final List<RunName> alive = new ArrayList<>();
    private final List<RunName> spent = new ArrayList<>();
    private final Map<RunName, Json> newCrashes = new HashMap<>();
    private final Set<String> foreign = new TreeSet<>();

    private long latestOrder;

    private StoryDirectory() {}

    /** Changes nothing, so it also works on a read-only disk. */
    static StoryDirectory read(RunName own) throws IOException {
        StoryDirectory found = new StoryDirectory();
        for (RunName run : found.list(own.directory())) {
            try {
                if (!run.equals(own)) {
                    found.examine(run);
                }
            } catch (NoSuchFileException deletedByAnother) {
                // It was one of the older ones.
            } catch (IOException unreadable) {
                found.leaveAlone(run.story());
            }
        }
        for (PreviousRun run : found.ended) {
            Json crash = run.lookForErrorFile();
            if (crash != null) {
                found.newCrashes.put(run.name(), crash);
            }
        }
        return found;
    }

    /** Newest first. */
    List<PreviousRun> previousRuns() {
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

    /** Whether a run that was alive at this look has ended since. */
    boolean isOutdated() throws IOException {
        for (RunName run : alive) {
            if (!RunLock.isHeld(run)) {
                return true;
            }
        }
        return false;
    }

    /** Deletes older runs, and notes the crashes that were found. */
    void tidy() throws IOException {
        deleteWhatIsSpent();
        for (Map.Entry<RunName, Json> crash : newCrashes.entrySet()) {
            try (OutputStream out = new FileOutputStream(crash.getKey().story().toFile(), true)) {
                out.write(Lines.encode(crash.getValue()));
            }
        }
    }

    private Set<RunName> list(Path directory) throws IOException {
        Set<RunName> runs = new LinkedHashSet<>();
        if (!Files.isDirectory(directory)) {
            return runs;
        }
        try (DirectoryStream<Path> files = Files.newDirectoryStream(directory)) {
            for (Path file : files) {
                String name = file.getFileName().toString();
                RunName run = RunName.of(directory, name);
                if (run != null) {
                    runs.add(run);
                } else if (!Files.isDirectory(file) && !name.startsWith("hs_err")) {
                    leaveAlone(file);
                }
            }
        }
        return runs;
    }

    private void examine(RunName run) throws IOException {
        Path story = run.story();
        // In this order, because a story that is there shows that its run has taken the lock.
        boolean written = Files.exists(story, LinkOption.NOFOLLOW_LINKS);
        if (RunLock.isHeld(run)) {
            alive.add(run);
            if (isReadable(story)) {
                latestOrder =
                        Math.max(latestOrder, new PreviousRun(run, Lines.decode(Files.readAllBytes(story))).order());
            }
        } else if (!written) {
            if (run.startedAt().plus(TIME_TO_BEGIN).isBefore(Instant.now())) {
                spent.add(run);
            }
        } else if (isReadable(story)) {
            take(run, Files.readAllBytes(story));
        } else {
            leaveAlone(story);
        }
    }

    private static boolean isReadable(Path story) throws IOException {
        return Files.isRegularFile(story, LinkOption.NOFOLLOW_LINKS) && Files.size(story) <= MOST_BYTES;
    }

    private void take(RunName run, byte[] story) {
        List<Fields> lines = Lines.decode(story);
        if (lines.isEmpty() && Lines.isTorn(story)) {
            spent.add(run);
        } else if (lines.isEmpty() || lines.stream().anyMatch(line -> Lines.versionOf(line) != Lines.VERSION)) {
            leaveAlone(run.story());
        } else {
            ended.add(new PreviousRun(run, lines));
            ended.sort(Comparator.comparingLong(PreviousRun::order).reversed());
            if (ended.size() > RUNS_KEPT) {
                spent.add(ended.remove(RUNS_KEPT).name());
            }
        }
    }

    private void leaveAlone(Path file) {
        foreign.add(file.getFileName().toString());
    }

    private void deleteWhatIsSpent() throws IOException {
        for (RunName run : spent) {
            Files.deleteIfExists(run.story());
            Files.deleteIfExists(run.draft());
            Files.deleteIfExists(run.lock());
        }
        for (PreviousRun run : ended) {
            Files.deleteIfExists(run.name().draft());
            Files.deleteIfExists(run.name().lock());
        }
    }
}
