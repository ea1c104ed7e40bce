package dev.engineruntime.spring.internal.work.jvm;

import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.threads.LiveThreads;
import dev.engineruntime.spring.internal.watch.JvmWork;
import dev.engineruntime.spring.internal.watch.ProcessFault;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The JVM's deadlocks. Looking for them pauses every thread, so it takes at most a thousandth of the time. */
public final class Deadlocks implements ProcessFault, JvmWork {

    private static final int PAUSES_BETWEEN_LOOKS = 1000;

    private final Duration interval;
    private WorkCondition latest = WorkCondition.ok();
    private long nextLook = System.nanoTime();
    private long lastPause;
    private volatile List<Long> deadlocked = List.of();

    public Deadlocks(Duration interval) {
        this.interval = interval;
    }

    @Override
    public String id() {
        return "deadlocks";
    }

    @Override
    public String kind() {
        return "deadlocks";
    }

    @Override
    public String description() {
        return "Platform threads that wait for each other's locks";
    }

    @Override
    public Collection<Long> threadIds() {
        return deadlocked;
    }

    @Override
    public boolean yieldsItsId() {
        return false;
    }

    // A deadlock is never remembered: each sighting that counts towards the end of liveness is a look of its own.
    @Override
    public synchronized WorkCondition condition() {
        if (System.nanoTime() - nextLook < 0 && latest.status() == WorkCondition.Status.OK) {
            return latest;
        }
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        long began = System.nanoTime();
        long[] ids = threads.findDeadlockedThreads();
        long pause = System.nanoTime() - began;
        // One slow look may be a collection's doing, or a busy machine's. Polls are never quite an interval apart.
        nextLook = began + Math.max(interval.toNanos() / 10 * 9, PAUSES_BETWEEN_LOOKS * Math.min(pause, lastPause));
        lastPause = pause;
        List<ThreadInfo> stuck = ids == null
                ? List.of()
                : Stream.of(threads.getThreadInfo(ids)).filter(Objects::nonNull).toList();
        deadlocked = stuck.stream().map(ThreadInfo::getThreadId).toList();
        latest = stuck.isEmpty() ? WorkCondition.ok() : deadlock(stuck);
        return latest;
    }

    private static WorkCondition deadlock(List<ThreadInfo> stuck) {
        List<String> waits = stuck.stream()
                .map(thread -> "'" + thread.getThreadName() + "' waits for '" + thread.getLockOwnerName() + "'")
                .toList();
        return WorkCondition.dead("Threads are deadlocked: " + Text.some(waits), null)
                .withThread(LiveThreads.first(
                        thread -> thread.getId() == stuck.get(0).getThreadId()));
    }
}
