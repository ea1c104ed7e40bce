package dev.engineruntime.spring.internal.story;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.host.EventView;
import dev.engineruntime.internal.text.Text;
import java.io.IOException;
import java.lang.management.GarbageCollectorMXBean;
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

/** The one thread that touches the disk. It writes when there is news, and every two seconds when there is none. */
final class Recorder {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);
    private static final long BEAT_NANOS = TimeUnit.SECONDS.toNanos(2);
    /** So a storm of events costs at most 1,000 lines a second. The newest are kept. */
    private static final long REST_PER_EVENT_MILLIS = 1;

    private static final Duration LONGEST_WAIT = Duration.ofSeconds(3);
    private static final Duration SLOW = Duration.ofSeconds(10);
    private static final long IDLE = Long.MIN_VALUE;

    private final Path directory;
    private final PresentRun present;
    private final Thread thread = new Thread(null, this::run, "engine-story", 0, false);
    private final CountDownLatch begun = new CountDownLatch(1);
    private final CountDownLatch finished = new CountDownLatch(1);
    private final AtomicBoolean warned = new AtomicBoolean();
    private volatile List<PreviousRun> previous = List.of();
    private volatile long busySince = IDLE;
    private volatile long collectedBefore;
    private volatile boolean news;
    private volatile boolean closed;

    private @Nullable RunName name;
    private @Nullable RunFile file;
    private @Nullable StoryDirectory others;
    private @Nullable Memory container;
    private long containerReadAt;

    Recorder(Path directory, PresentRun present) {
        this.directory = directory;
        this.present = present;
    }

    void start() {
        thread.setDaemon(true);
        thread.start();
    }

    /** Gives it a moment to read the earlier runs, so that the first report has them. */
    void awaitBeginning() {
        await(begun);
    }

    List<PreviousRun> previousRuns() {
        warnIfSlow();
        return previous;
    }

    void wake() {
        news = true;
        LockSupport.unpark(thread);
        warnIfSlow();
    }

    void close() {
        closed = true;
        wake();
        if (!await(finished)) {
            warn("it did not take the last line within " + Text.duration(LONGEST_WAIT));
        }
    }

    private void run() {
        boolean last = false;
        while (!last) {
            try {
                last = closed;
                news = false;
                int events = turn(last);
                begun.countDown();
                if (!last) {
                    rest(events);
                }
            } catch (OutOfMemoryError full) {
                // A full heap is part of the story, so the recorder must outlast it.
                last = false;
                LockSupport.parkNanos(BEAT_NANOS / 20);
            }
        }
        finished.countDown();
    }

    private int turn(boolean last) {
        collectedBefore = nanosCollecting();
        busySince = System.nanoTime();
        try {
            if (name == null) {
                name = RunName.fresh(directory);
            }
            if (file == null) {
                List<String> options = ManagementFactory.getRuntimeMXBean().getInputArguments();
                file = new RunFile(name, Lines.encode(PreviousRun.header(options)));
            }
            // Reading comes first, because deleting older runs may make the room for this one.
            readOthers(name);
            return write(file, last);
        } catch (RuntimeException | LinkageError trouble) {
            warn(trouble.toString());
            return 0;
        } finally {
            warnIfSlow();
            busySince = IDLE;
        }
    }

    private void readOthers(RunName own) {
        try {
            if (others == null || others.isOutdated()) {
                StoryDirectory found = StoryDirectory.read(own);
                previous = found.previousRuns();
                if (others == null) {
                    announce(found);
                }
                others = found;
                found.tidy();
            }
        } catch (IOException trouble) {
            warn(trouble.toString());
        }
    }

    private int write(RunFile own, boolean last) {
        List<EventView> events = present.takeEvents();
        events.forEach(event -> own.add(Lines.encode(StoredEvent.toLine(event))));
        byte[] state = Lines.encode(present.state(last, containerMemory()).toLine());
        try {
            if (last) {
                own.close(state);
            } else {
                own.write(state);
            }
        } catch (IOException trouble) {
            warn(trouble.toString());
        }
        return events.size();
    }

    // The kernel has to add it up, so a storm of events does not ask each time.
    private Memory containerMemory() {
        if (container == null || System.nanoTime() - containerReadAt > BEAT_NANOS / 2) {
            container = Memory.ofContainer(Memory.CGROUP);
            containerReadAt = System.nanoTime();
        }
        return container;
    }

    private void rest(int events) {
        long began = System.nanoTime();
        long least = TimeUnit.MILLISECONDS.toNanos(events * REST_PER_EVENT_MILLIS);
        for (long left = 1; left > 0 && !closed; left = (news ? least : BEAT_NANOS) - (System.nanoTime() - began)) {
            Thread.interrupted();
            LockSupport.parkNanos(left);
        }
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
                .filter(run -> run.ending().kind() != Ending.Kind.STOPPED)
                .ifPresent(run -> log.warn("{}", run.logLine()));
    }

    // A thread that hangs cannot say so, so whoever comes by looks too. A full heap is not the disk's fault.
    private void warnIfSlow() {
        long since = busySince;
        long beyond = since == IDLE ? 0 : System.nanoTime() - since - SLOW.toNanos();
        if (beyond > 0 && beyond > nanosCollecting() - collectedBefore) {
            warn("it has kept the recorder waiting for more than " + Text.duration(SLOW));
        }
    }

    private static long nanosCollecting() {
        long millis = 0;
        for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
            millis += Math.max(0, collector.getCollectionTime());
        }
        return TimeUnit.MILLISECONDS.toNanos(millis);
    }

    private void warn(String trouble) {
        if (warned.compareAndSet(false, true)) {
            log.warn(
                    "{}",
                    Text.oneLine("The story may have gaps, because of trouble with engine.story.directory " + directory
                            + ": " + trouble + ". Nothing else is affected, and this is not logged again."));
        }
    }

    // Spring interrupts a start that it wants to cancel, and that run's end is worth recording too.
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
