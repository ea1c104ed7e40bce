package dev.engineruntime.spring.internal.work.jvm;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.access.Pools;
import dev.engineruntime.spring.internal.watch.UnreadableWork;
import dev.engineruntime.spring.internal.watch.Watch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** The pools that are beans, also behind wrappers. An executor with a thread for each task has no queue, and so no entry. */
public final class PoolBeans implements BackgroundWork.Source {

    private final ConfigurableListableBeanFactory beans;
    private final ExistingBeans<Executor> executors;
    private Map<String, HeldPool> entries = Map.of();
    private int lastMilestone;
    private volatile Set<Object> pools = Set.of();

    public PoolBeans(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
        this.executors = new ExistingBeans<>(beans, Executor.class);
    }

    @Override
    public List<BackgroundWork> find() {
        Watch watch = beans.getBean(Watch.class);
        int milestone = watch.startupMilestone();
        boolean atStartup = milestone != lastMilestone;
        lastMilestone = milestone;
        Map<String, Executor> present = executors.get();
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Map<String, HeldPool> found = new LinkedHashMap<>();
        // Where one bean wraps another, the inner one gives the pool its id.
        for (boolean plain : List.of(true, false)) {
            for (String name : present.keySet()) {
                Executor bean = requireNonNull(present.get(name));
                ExecutorService pool = HeldPool.isPlain(bean) == plain ? Pools.behind(bean) : null;
                if (pool != null && seen.add(pool) && !watch.settings().excludes(HeldPool.KIND)) {
                    HeldPool known = entries.get(name);
                    HeldPool entry = known != null && known.isOf(bean) ? known : new HeldPool(name, bean);
                    entry.update(
                            List.of(new Held(name, "", Executor.class, pool, false)),
                            new Tracked.Look(atStartup, watch.settings().mustRun(name)));
                    found.put(name, entry);
                }
            }
        }
        entries = found;
        pools = seen;
        List<BackgroundWork> all = new ArrayList<>(found.values());
        for (String name : executors.scoped()) {
            all.add(UnreadableWork.scoped(name, HeldPool.KIND));
        }
        return all;
    }

    boolean includes(Object pool) {
        return pools.contains(pool);
    }
}
