package dev.engineruntime.simulation;

import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.Workers;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;

/** Time and threads for a simulation: nothing moves until the schedule picks it. */
final class World implements EngineClock, Workers {

    final List<Job> queued = new ArrayList<>();
    /** Jobs whose body has run, and that have yet to return. */
    final Map<Job, Pace> running = new LinkedHashMap<>();

    final List<Runnable> detached = new ArrayList<>();
    Pace paceOfCurrentJob;
    boolean jvmKeptAlive;
    boolean rang;

    private final NavigableMap<Long, Runnable> alarms = new TreeMap<>();
    private long now;

    @Override
    public long nanoTime() {
        return now;
    }

    @Override
    public Instant instant() {
        return Instant.EPOCH.plusNanos(now);
    }

    @Override
    public Scheduled schedule(Duration delay, Runnable task) {
        long due = now + delay.toNanos();
        alarms.put(due, task);
        return () -> alarms.remove(due, task);
    }

    @Override
    public void run(Job job) {
        queued.add(job);
    }

    @Override
    public void runDetached(String name, Runnable work) {
        detached.add(work);
    }

    @Override
    public void keepJvmAlive(boolean alive) {
        jvmKeptAlive = alive;
    }

    /** Lets one job begin or return, and says whether any could. */
    boolean moveAJob(Random random) {
        List<Job> returning = running.entrySet().stream()
                .filter(job -> job.getValue().mayReturn(job.getKey()))
                .map(Map.Entry::getKey)
                .toList();
        int choices = queued.size() + returning.size();
        if (choices == 0) {
            return false;
        }
        int choice = random.nextInt(choices);
        if (choice < queued.size()) {
            Job job = queued.remove(choice);
            paceOfCurrentJob = any -> true;
            job.work();
            running.put(job, paceOfCurrentJob);
        } else {
            finish(returning.get(choice - queued.size()));
        }
        return true;
    }

    void finish(Job job) {
        running.remove(job);
        job.report();
    }

    /** Moves to the next alarm, or by the limit if that comes first. */
    void passTime(Duration limit) {
        Map.Entry<Long, Runnable> next = alarms.firstEntry();
        now = Math.min(now + limit.toNanos(), next == null ? Long.MAX_VALUE : next.getKey());
        if (next != null && next.getKey() <= now) {
            rang = true;
            alarms.pollFirstEntry().getValue().run();
        }
    }

    /** When a job whose body has run may return. */
    interface Pace {

        boolean mayReturn(Job job);
    }
}
