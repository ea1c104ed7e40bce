package dev.engineruntime.spring.internal.work.jvm;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.threads.ThreadDeaths;
import dev.engineruntime.spring.internal.threads.ThreadSampler;
import dev.engineruntime.spring.internal.watch.Watch;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.Timer;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Makes entries of the threads, pools, timers and subscriptions that beans hold, or that own code has started. */
public final class HeldWork implements BackgroundWork.Source {

    private final Watch watch;
    private final PoolBeans poolBeans;
    private final OwnBeans ownBeans;
    private final UnheldThreads unheld;
    private final Map<Name, Tracked> entries = new LinkedHashMap<>();
    private int lastMilestone;

    public HeldWork(ConfigurableListableBeanFactory beans, Watch watch) {
        this.watch = watch;
        this.poolBeans = beans.getBean(PoolBeans.class);
        this.ownBeans = new OwnBeans(beans, watch.stacks().ownCode());
        this.unheld = new UnheldThreads(watch);
    }

    @Override
    public List<BackgroundWork> find() {
        int milestone = watch.startupMilestone();
        boolean atStartup = milestone != lastMilestone;
        lastMilestone = milestone;
        Map<Name, List<Held>> present = new LinkedHashMap<>();

        List<Held> held = ownBeans.look(atStartup);
        if (!atStartup && unheld.wouldAddEntry(threadIdsOf(held))) {
            held = ownBeans.look(true);
        }
        for (Held one : held) {
            String kind = poolBeans.includes(one.object()) ? null : kindOf(one.object());
            if (kind != null) {
                add(present, new Name(kind, one.id(), true), one);
            }
        }
        addFutures(held, present);
        Set<Long> heldThreads = threadIdsOf(held);
        unheld.find(heldThreads, atStartup)
                .forEach(one -> add(present, new Name(HeldThreads.KIND, one.id(), false), one));
        // A thread that a field has taken in the meantime keeps no second entry.
        entries.entrySet()
                .removeIf(entry -> !entry.getKey().held()
                        && !present.containsKey(entry.getKey())
                        && entry.getValue().threadIds().stream().anyMatch(heldThreads::contains));
        present.forEach((name, found) -> {
            if (!name.held() && !entries.containsKey(name)) {
                noteSuccessorIn(found.get(0).bean());
            }
            entries.computeIfAbsent(name, this::entryFor);
        });
        if (present.keySet().stream().anyMatch(name -> name.kind().equals(HeldTimer.KIND))) {
            ThreadDeaths.followTimers();
        }
        entries.entrySet()
                .removeIf(entry -> !entry.getValue()
                        .update(
                                present.getOrDefault(entry.getKey(), List.of()),
                                new Tracked.Look(
                                        atStartup,
                                        watch.settings().mustRun(entry.getKey().id()))));
        return List.copyOf(entries.values());
    }

    private void noteSuccessorIn(String originClass) {
        entries.forEach((name, entry) -> {
            if (!name.held() && originClass.equals(entry.holder()) && entry instanceof HeldThreads threads) {
                threads.mayHaveBeenReplaced();
            }
        });
    }

    /** A future does not tell its pool, so it counts only in a bean that holds exactly one scheduled pool. */
    private static void addFutures(List<Held> held, Map<Name, List<Held>> present) {
        for (Held future : held) {
            if (future.object() instanceof Future) {
                List<Held> pools = held.stream()
                        .filter(pool -> pool.object() instanceof ScheduledExecutorService
                                && pool.bean().equals(future.bean()))
                        .toList();
                List<Held> entry = pools.size() == 1
                        ? present.get(new Name(HeldPool.KIND, pools.get(0).id(), true))
                        : null;
                if (entry != null) {
                    entry.add(future);
                }
            }
        }
    }

    private void add(Map<Name, List<Held>> present, Name name, Held held) {
        if (watch.settings().watches(name.kind())) {
            present.computeIfAbsent(name, unused -> new ArrayList<>()).add(held);
        }
    }

    private @Nullable String kindOf(Object work) {
        if (work instanceof Thread thread) {
            ThreadSampler sampler = watch.sampler();
            return sampler != null && sampler.runsOthersTasks(thread.getId()) ? null : HeldThreads.KIND;
        }
        if (work instanceof Future) {
            return null;
        }
        return work instanceof ExecutorService
                ? HeldPool.KIND
                : work instanceof Timer ? HeldTimer.KIND : HeldSubscription.KIND;
    }

    private Tracked entryFor(Name name) {
        return switch (name.kind()) {
            case HeldThreads.KIND ->
                new HeldThreads(
                        name.id(), name.held() ? "A thread that a bean holds" : "A thread that began in this method");
            case HeldPool.KIND -> new HeldPool(name.id(), null);
            case HeldTimer.KIND -> new HeldTimer(name.id(), watch.stacks().ownCode());
            default -> new HeldSubscription(name.id());
        };
    }

    private static Set<Long> threadIdsOf(List<Held> held) {
        return held.stream()
                .map(Held::object)
                .filter(Thread.class::isInstance)
                .map(thread -> ((Thread) thread).getId())
                .collect(Collectors.toSet());
    }

    private record Name(String kind, String id, boolean held) {}
}
