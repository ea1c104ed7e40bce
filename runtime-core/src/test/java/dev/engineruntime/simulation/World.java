package dev.engineruntime.simulation;

import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.Workers;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Time and threads for a simulation: nothing moves until the schedule picks it. */
final class World implements EngineClock, Workers {

    final List<Job> queued = new ArrayList<>();

    /** Jobs whose body has run, and that have yet to return. */
    final Map<Job, Pace> running = new LinkedHashMap<>();

    /** When each unfinished job got its thread. */
    final Map<Job, Long> gotThreadAt = new LinkedHashMap<>();

    Pace paceOfCurrentJob;
    boolean jvmKeptAlive;
    boolean refusesThreads;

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
        throw new AssertionError("Only real threads need an alarm");
    }

    @Override
    public boolean tryStart(Job job) {
        if (refusesThreads) {
            return false;
        }
        queued.add(job);
        gotThreadAt.put(job, now);
        return true;
    }

    @Override
    public boolean tryKeepJvmAlive(boolean alive) {
        jvmKeptAlive = alive && !refusesThreads;
        return jvmKeptAlive == alive;
    }

    @Override
    public Collection<Job> unfinished() {
        return gotThreadAt.keySet();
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
        gotThreadAt.remove(job);
        job.prepareReport();
        job.report();
    }

    /** Moves to the alarm, or by the limit if that comes first. */
    void passTime(Duration limit, long alarm) {
        now = Math.max(now, Math.min(now + limit.toNanos(), alarm));
    }

    /** When a job whose body has run may return. */
    interface Pace {
        boolean mayReturn(Job job);
    }
}
