package dev.engineruntime.spring.internal.threads;

import dev.engineruntime.internal.host.RunningTime;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds the platform threads that make no progress. It reads two cheap counters of every thread, its processor time and the
 * bytes that it has allocated, and takes a stack only where they leave a question open.
 */
public final class ThreadSampler {

    /** Taking stacks pauses the JVM, so they are taken a few at a time. */
    private static final int STACKS_AT_ONCE = 25;

    private static final int DEEPEST_STACK = 1024;

    private final StackReader reader;
    private final ThreadMXBean jvm = ManagementFactory.getThreadMXBean();
    private volatile Map<Long, Track> tracks = Map.of();
    private volatile Map<Long, Hang> hangs = Map.of();
    private volatile boolean seesProgress = true;

    public ThreadSampler(StackReader reader) {
        this.reader = reader;
    }

    /** A runtime image may leave the management modules out. */
    public static boolean isPossible() {
        return ModuleLayer.boot().findModule("jdk.management").isPresent();
    }

    /** For one thread at a time. */
    public void sample() {
        long[] ids = jvm.getAllThreadIds();
        seesProgress = jvm instanceof com.sun.management.ThreadMXBean
                && jvm.isThreadCpuTimeSupported()
                && jvm.isThreadCpuTimeEnabled();
        long[] cpu = seesProgress ? counters().getThreadCpuTime(ids) : new long[ids.length];
        boolean seesBytes = seesProgress
                && counters().isThreadAllocatedMemorySupported()
                && counters().isThreadAllocatedMemoryEnabled();
        long[] allocated = seesBytes ? counters().getThreadAllocatedBytes(ids) : cpu;
        long now = RunningTime.nanoTime();
        Map<Long, Track> present = new HashMap<>(2 * ids.length);
        List<Track> unclear = new ArrayList<>();
        for (int i = 0; i < ids.length; i++) {
            Track known = tracks.get(ids[i]);
            Track track = known != null ? known : new Track(ids[i]);
            present.put(ids[i], track);
            if (track.needsItsStack(allocated[i], cpu[i], now)) {
                unclear.add(track);
            }
        }
        unclear = withoutThoseThatWaitAgain(unclear, now);
        for (int from = 0; from < unclear.size(); from += STACKS_AT_ONCE) {
            readStacks(unclear.subList(from, Math.min(unclear.size(), from + STACKS_AT_ONCE)), now);
        }
        tracks = present;
        hangs = seesProgress ? hangsAmong(present.values(), now) : Map.of();
    }

    /** False where the JVM does not measure its threads' processor time, so that no hang can be found. */
    public boolean seesProgress() {
        return seesProgress;
    }

    /** By thread id, as of the latest sample, however briefly they have lasted. */
    public Map<Long, Hang> hangs() {
        return hangs;
    }

    public int threadCount() {
        return tracks.size();
    }

    /** With its digits left out. */
    public String commonestName() {
        Map<String, Integer> counts = new HashMap<>();
        tracks.values().forEach(track -> counts.merge(track.name.replaceAll("\\d", ""), 1, Integer::sum));
        return counts.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse("");
    }

    /** The threads that began in own code, by id, each with its {@linkplain StackReader#originOf origin}. */
    public Map<Long, String> origins() {
        Map<Long, String> origins = new TreeMap<>();
        tracks.forEach((id, track) -> {
            if (track.origin != null) {
                origins.put(id, track.origin);
            }
        });
        return origins;
    }

    /** See {@link StackReader#runsOthersTasks}. */
    public boolean runsOthersTasks(long threadId) {
        Track track = tracks.get(threadId);
        return track != null && track.runsOthersTasks;
    }

    /** Where the holder is of the lock that this thread waits for, if the JVM knows one. */
    public @Nullable Whereabouts holderOfLockOf(long threadId) {
        ThreadInfo waiting = jvm.getThreadInfo(threadId);
        ThreadInfo holder = waiting == null || waiting.getLockOwnerId() <= 0
                ? null
                : jvm.getThreadInfo(waiting.getLockOwnerId(), DEEPEST_STACK);
        return holder == null
                ? null
                : reader.whereabouts(holder.getThreadName(), holder.getStackTrace(), holder.getThreadState());
    }

    private com.sun.management.ThreadMXBean counters() {
        return (com.sun.management.ThreadMXBean) jvm;
    }

    // A thread's state costs no pause. If it has run and now waits, it has moved on, and its stack could say no more.
    private List<Track> withoutThoseThatWaitAgain(List<Track> unclear, long now) {
        ThreadInfo[] states = jvm.getThreadInfo(idsOf(unclear), 0);
        List<Track> left = new ArrayList<>();
        for (int i = 0; i < states.length; i++) {
            Track track = unclear.get(i);
            Thread.State state = states[i] == null ? Thread.State.TERMINATED : states[i].getThreadState();
            if (track.identified
                    && track.ran
                    && (state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING)) {
                track.progressedAt(now);
            } else {
                left.add(track);
            }
        }
        return left;
    }

    private static long[] idsOf(List<Track> some) {
        return some.stream().mapToLong(track -> track.id).toArray();
    }

    private void readStacks(List<Track> batch, long now) {
        ThreadInfo[] infos = jvm.getThreadInfo(idsOf(batch), DEEPEST_STACK);
        for (int i = 0; i < infos.length; i++) {
            if (infos[i] != null) {
                batch.get(i).judge(infos[i], now);
            }
        }
    }

    private static Map<Long, Hang> hangsAmong(Collection<Track> all, long now) {
        Map<Long, Hang> found = new HashMap<>();
        for (Track track : all) {
            if (track.call != null && track.stillSince != now) {
                Duration lasted = Duration.ofNanos(now - track.stillSince);
                found.put(
                        track.id, new Hang(track.id, track.call, lasted, Instant.ofEpochMilli(track.stillSinceMillis)));
            }
        }
        return found;
    }

    /** What is known of one thread. It holds no reference to it. */
    private final class Track {
        final long id;
        volatile String name = "";
        volatile @Nullable String origin;
        volatile boolean runsOthersTasks;

        @Nullable
        Whereabouts call;

        long stillSince;
        long stillSinceMillis;
        private long allocated = Long.MIN_VALUE;
        private long cpu;
        private long timesBlocked;
        private boolean ran;
        private boolean identified;
        private boolean judged;

        Track(long id) {
            this.id = id;
        }

        boolean needsItsStack(long allocatedNow, long cpuNow, long now) {
            boolean progressed = allocatedNow != allocated;
            ran = cpuNow != cpu;
            allocated = allocatedNow;
            cpu = cpuNow;
            if (progressed) {
                progressedAt(now);
            }
            return !identified || (!progressed && (ran || !judged));
        }

        void progressedAt(long now) {
            call = null;
            judged = false;
            movedAt(now);
        }

        void judge(ThreadInfo info, long now) {
            StackTraceElement[] stack = info.getStackTrace();
            if (!identified) {
                name = info.getThreadName();
                origin = reader.originOf(stack);
                runsOthersTasks = StackReader.runsOthersTasks(stack);
                // A thread that has only just started may not have reached its own code.
                identified = stack.length > 2 || judged;
            }
            Whereabouts latest = reader.callOf(info.getThreadName(), stack, info.getThreadState());
            if (ran && !goesOn(latest, info)) {
                movedAt(now);
            }
            call = latest;
            timesBlocked = info.getBlockedCount();
            judged = true;
        }

        // Processor time is progress, as in a download into one buffer. But a loop that spins uses it too, and so does
        // a thread that waits for a monitor, which the JVM wakes now and then.
        private boolean goesOn(@Nullable Whereabouts latest, ThreadInfo info) {
            return call != null
                    && latest != null
                    && call.waitingFor() == latest.waitingFor()
                    && (latest.waitingFor() == WaitingFor.COMPUTATION
                            || (info.getThreadState() == Thread.State.BLOCKED
                                    && info.getBlockedCount() == timesBlocked));
        }

        private void movedAt(long now) {
            stillSince = now;
            stillSinceMillis = System.currentTimeMillis();
        }
    }
}
