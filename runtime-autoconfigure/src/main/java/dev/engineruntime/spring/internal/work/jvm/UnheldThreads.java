package dev.engineruntime.spring.internal.work.jvm;

import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.internal.threads.LiveThreads;
import dev.engineruntime.spring.internal.threads.ThreadDeaths;
import dev.engineruntime.spring.internal.threads.ThreadSampler;
import dev.engineruntime.spring.internal.watch.Watch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Finds the threads that began in own code and that no field holds. A short-lived one gets no entry. */
final class UnheldThreads {

    private static final int INTERVALS_OF_A_LONG_LIFE = 3;

    private final Watch watch;
    private final Set<String> originsWithEntries = new HashSet<>();
    private Map<Long, Seen> known = Map.of();

    UnheldThreads(Watch watch) {
        this.watch = watch;
    }

    /** Whether a thread would get a new entry now, so that the fields should be looked through first. */
    boolean wouldAddEntry(Set<Long> held) {
        return candidates(held).values().stream()
                .anyMatch(seen -> hasEntry(seen) && !originsWithEntries.contains(seen.origin()));
    }

    /** Takes the ids of the threads that are held. */
    List<Held> find(Set<Long> held, boolean atStartup) {
        known = candidates(held);
        List<Held> found = new ArrayList<>();
        for (Seen seen : known.values()) {
            if (atStartup || hasEntry(seen)) {
                originsWithEntries.add(seen.origin());
                found.add(heldOf(seen.origin(), seen.thread()));
            }
        }
        // One that must run may have died before any sample, as on its first connect.
        for (ThreadDeaths.Death death : ThreadDeaths.recent()) {
            String origin = watch.stacks().originOf(death.cause().getStackTrace());
            if (origin != null
                    && watch.settings().mustRun(origin)
                    && !held.contains(death.thread().getId())
                    && originsWithEntries.add(origin)) {
                found.add(heldOf(origin, death.thread()));
            }
        }
        return found;
    }

    // An origin begins with the name that Spring gives a bean of its class.
    private static Held heldOf(String origin, Thread thread) {
        return new Held(origin, origin.substring(0, origin.indexOf('-')), Thread.class, thread, true);
    }

    private boolean hasEntry(Seen seen) {
        return originsWithEntries.contains(seen.origin())
                || watch.settings().isTuned(seen.origin())
                || RunningTime.since(seen.at())
                                .compareTo(watch.settings().interval().multipliedBy(INTERVALS_OF_A_LONG_LIFE))
                        >= 0;
    }

    private Map<Long, Seen> candidates(Set<Long> held) {
        ThreadSampler sampler = watch.sampler();
        Map<Long, String> origins = sampler == null ? new HashMap<>() : sampler.origins();
        origins.keySet().removeAll(held);
        Map<Long, Seen> present = new TreeMap<>(known);
        present.keySet().retainAll(origins.keySet());
        if (present.size() < origins.size()) {
            LiveThreads.all().forEach(thread -> {
                String origin = origins.get(thread.getId());
                if (origin != null) {
                    present.putIfAbsent(thread.getId(), new Seen(thread, origin, RunningTime.nanoTime()));
                }
            });
        }
        return present;
    }

    private record Seen(Thread thread, String origin, long at) {}
}
