package dev.engineruntime.spring.internal.work.listener;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.access.Mocks;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.UnreadableWork;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Finds one library's listener containers, in its registries and among the beans, and makes each one's work once. */
public abstract class ContainerSource<C> implements BackgroundWork.Source {
    private final String kind;
    private final boolean wanted;
    private final ExistingBeans<? extends C> containerBeans;
    private volatile IdentityHashMap<C, BackgroundWork> known = new IdentityHashMap<>();

    protected ContainerSource(String kind, boolean wanted, ExistingBeans<? extends C> containerBeans) {
        this.kind = kind;
        this.wanted = wanted;
        this.containerBeans = containerBeans;
    }

    /** Puts the containers of annotated methods into the map, by id. */
    protected void addRegistered(Map<String, @Nullable C> byId) {}

    protected abstract BackgroundWork workFor(String id, C container, boolean registered);

    protected final boolean isWanted() {
        return wanted;
    }

    protected final boolean isKnown(C container) {
        return known.containsKey(container);
    }

    @Override
    public List<BackgroundWork> find() {
        List<BackgroundWork> found = new ArrayList<>();
        if (!wanted) {
            return found;
        }
        Map<String, @Nullable C> registered = new TreeMap<>();
        addRegistered(registered);
        IdentityHashMap<C, BackgroundWork> present = new IdentityHashMap<>();
        for (Map<String, ? extends @Nullable C> byId : List.of(registered, containerBeans.get())) {
            for (String id : byId.keySet()) {
                C container = byId.get(id);
                if (container != null
                        && !present.containsKey(container)
                        && (isKnown(container) || !Mocks.isMock(container))) {
                    present.put(container, hooked(id, container, registered.get(id) == container));
                    found.add(present.get(container));
                }
            }
        }
        known = present;
        containerBeans.scoped().forEach(name -> found.add(UnreadableWork.scoped(name, kind)));
        return found;
    }

    private BackgroundWork hooked(String id, C container, boolean registered) {
        try {
            BackgroundWork work = known.get(container);
            work = work != null ? work : workFor(id, container, registered);
            if (work instanceof Listening listener) {
                listener.keepHooksInPlace();
            }
            return work;
        } catch (RuntimeException | LinkageError fault) {
            return UnreadableWork.because(fault, id, kind);
        }
    }
}
