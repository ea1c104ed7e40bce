package dev.engineruntime.spring.internal.story;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.host.EventView;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.settings.ChangingWarnings;
import dev.engineruntime.spring.internal.timer.TimerThread;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Does all the story's work on the disk, on one thread. It writes when there is news, and every two seconds anyway. */
final class Recorder {
    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);
    private static final Duration INTERVAL = Duration.ofSeconds(2);

    /** Limits a storm of events to 1,000 lines a second. The newest events are kept. */
    private static final long PAUSE_PER_EVENT_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private static final Duration LONGEST_WAIT = Duration.ofSeconds(3);
    private static final Duration SLOW_DISK = Duration.ofSeconds(10);
    private static final long IDLE = Long.MIN_VALUE;

    private final Path directory;
    private final CurrentProcess present;
    private final ChangingWarnings warnings;
    private final TimerThread thread = new TimerThread("engine-story");
    private final CountDownLatch directoryRead = new CountDownLatch(1);
    private final AtomicBoolean warned = new AtomicBoolean();
    private volatile TimerThread.@Nullable Timer writing;
    private volatile List<PreviousProcess> previous = List.of();
    private volatile long busySince = IDLE;

    // Only the recorder's thread uses these.
    private final OrderClock order = new OrderClock();
    private @Nullable StoryName name;
    private @Nullable StoryFile file;
    private @Nullable StoryDirectory others;
    private @Nullable MemoryUse container;
    private long containerReadAt;

    Recorder(Path directory, CurrentProcess present, ChangingWarnings warnings) {
        this.directory = directory;
        this.present = present;
        this.warnings = warnings;
    }

    /** Begins to record, or goes on in the same file after {@link #stop}. */
    synchronized void start() {
        if (writing == null) {
            writing = thread.every(INTERVAL, () -> LockSupport.parkNanos(PAUSE_PER_EVENT_NANOS * record(false)));
            wake();
        }
    }

    boolean isRecording() {
        return writing != null;
    }

    /** Gives it a moment to read the earlier processes' stories, so that the first report has them. */
    void awaitFirstReading() {
        await(directoryRead);
    }

    List<PreviousProcess> previousRuns() {
        warnIfSlow();
        return previous;
    }

    void wake() {
        TimerThread.Timer timer = writing;
        if (timer != null) {
            timer.runSoon();
        }
        warnIfSlow();
    }

    /** Records an orderly end, and lets go of the file and its lock. */
    synchronized void stop() {
        CountDownLatch written = new CountDownLatch(1);
        TimerThread.Timer repeats = writing;
        writing = null;
        try {
            thread.after(Duration.ZERO, () -> {
                if (repeats != null) {
                    repeats.cancel();
                }
                record(true);
                written.countDown();
            });
        } catch (OutOfMemoryError noThread) {
            // Its thread has ended only if an earlier stop has already recorded an orderly end.
            return;
        }
        if (!await(written)) {
            warn("it did not take the last line within " + Text.duration(LONGEST_WAIT));
        }
    }

    /** Returns the number of events that were written. */
    private int record(boolean closed) {
        busySince = RunningTime.nanoTime();
        List<EventView> events = List.of();
        try {
            if (name == null) {
                name = StoryName.fresh(directory);
            }
            if (file == null) {
                List<String> options = ManagementFactory.getRuntimeMXBean().getInputArguments();
                file = new StoryFile(name, StoryLines.encode(PreviousProcess.header(options)));
            }
            // Reading comes first, because deleting older stories may make the room for this one.
            boolean read = readOthers(name);
            events = present.takeEvents();
            write(file, events, closed);
            if (read && warned.getAndSet(false)) {
                warnings.set("story", List.of());
            }
        } catch (IOException | RuntimeException | LinkageError trouble) {
            warn(trouble.toString());
        } finally {
            warnIfSlow();
            busySince = IDLE;
            directoryRead.countDown();
        }
        return events.size();
    }

    private boolean readOthers(StoryName own) {
        try {
            if (others == null || others.isOutdated()) {
                StoryDirectory found = StoryDirectory.read(own);
                previous = found.previousRuns();
                order.advancePast(found.latestOrder());
                boolean first = others == null;
                others = found;
                try {
                    found.tidy();
                } finally {
                    // Only now is it known where a crash report stays.
                    if (first) {
                        announce(found);
                    }
                }
            }
            return true;
        } catch (IOException trouble) {
            warn(trouble.toString());
            return false;
        }
    }

    private void write(StoryFile own, List<EventView> events, boolean closed) throws IOException {
        events.forEach(event -> own.add(StoryLines.encode(StoredEvent.toLine(event))));
        byte[] state = StoryLines.encode(
                present.state(closed, containerMemory()).toLine().put(PreviousProcess.ORDER, order.now()));
        if (closed) {
            own.close(state);
        } else {
            own.write(state);
        }
    }

    // The kernel has to add the figure up, so a storm of events does not ask for it each time.
    private MemoryUse containerMemory() {
        if (container == null || System.nanoTime() - containerReadAt > INTERVAL.toNanos() / 2) {
            container = MemoryUse.ofContainer(MemoryUse.CGROUP);
            containerReadAt = System.nanoTime();
        }
        return container;
    }

    private void announce(StoryDirectory found) {
        if (!found.foreignFiles().isEmpty()) {
            log.warn(
                    "{}",
                    Text.oneLine("These files in " + directory + " are not stories that this release can read, and are"
                            + " left alone: " + Text.some(found.foreignFiles())));
        }
        found.previousRuns().stream()
                .findFirst()
                .filter(process -> !process.stoppedInGoodOrder())
                .ifPresent(process -> log.warn("{}", process.logLine()));
    }

    // The recorder's thread cannot report that it hangs, so its callers check too.
    private void warnIfSlow() {
        long since = busySince;
        if (since != IDLE && RunningTime.since(since).compareTo(SLOW_DISK) > 0) {
            warn("it has kept the recorder waiting for more than " + Text.duration(SLOW_DISK));
        }
    }

    private void warn(String trouble) {
        if (warned.compareAndSet(false, true)) {
            warnings.set(
                    "story",
                    List.of("The story may have gaps, because of trouble with engine.story.directory " + directory
                            + ": " + trouble + ". Nothing else is affected."));
        }
    }

    // Spring interrupts a start that it wants to cancel, and that process's end is worth recording too.
    private static boolean await(CountDownLatch latch) {
        boolean interrupted = Thread.interrupted();
        try {
            return latch.await(LONGEST_WAIT.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException again) {
            interrupted = true;
            return true;
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
