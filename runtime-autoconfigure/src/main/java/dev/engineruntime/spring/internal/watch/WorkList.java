package dev.engineruntime.spring.internal.watch;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.BackgroundWork;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The entries, kept in step with what the sources find. */
final class WorkList {

    private static final int MOST_ENTRIES = 1000;

    private final WatchSettings settings;
    private final StateChanges changes;
    private final Consumer<String> onFull;

    @GuardedBy("this")
    private final IdentityHashMap<BackgroundWork.Source, Map<Name, WatchedWork>> bySource = new IdentityHashMap<>();

    @GuardedBy("this")
    private final Set<String> ids = new HashSet<>();

    private final Set<String> kindsSeen = ConcurrentHashMap.newKeySet();
    private volatile List<WatchedWork> entries = List.of();

    WorkList(WatchSettings settings, StateChanges changes, Consumer<String> onFull) {
        this.settings = settings;
        this.changes = changes;
        this.onFull = onFull;
    }

    /** In the order in which they were found. The same object until one comes or goes. */
    List<WatchedWork> entries() {
        return entries;
    }

    /** Including those that are excluded. */
    Set<String> kindsSeen() {
        return kindsSeen;
    }

    /** Asks the source, with no lock held. One source must not be updated on two threads at once. */
    void update(BackgroundWork.Source source) {
        Map<Name, WatchedWork> known = knownOf(source);
        Map<Name, BackgroundWork> found = new LinkedHashMap<>();
        for (BackgroundWork work : source.find()) {
            add(work, found);
        }
        List<WatchedWork> removed = new ArrayList<>(0);
        known.entrySet().removeIf(old -> {
            BackgroundWork latest = found.remove(old.getKey());
            if (latest != null) {
                old.getValue().foundAgain(latest);
                return false;
            }
            old.getValue().vanished();
            return !old.getValue().isAdopted() && removed.add(old.getValue());
        });
        List<WatchedWork> added = new ArrayList<>(0);
        release(removed);
        try {
            found.forEach((name, work) -> {
                String id = claim(name);
                if (id != null) {
                    WatchedWork entry = new WatchedWork(id, name.kind(), work, settings.patienceWith(id), changes);
                    known.put(name, entry);
                    added.add(entry);
                }
            });
        } finally {
            publish(added, removed);
        }
    }

    /** It stays for good, however many entries there are. */
    WatchedWork add(BackgroundWork work) {
        String id = claimFreeId(new Name(work.kind(), work.id()));
        WatchedWork entry = new WatchedWork(id, work.kind(), work, settings.patienceWith(id), changes);
        publish(List.of(entry), List.of());
        return entry;
    }

    private void add(BackgroundWork work, Map<Name, BackgroundWork> found) {
        Name name = new Name("unreadable", work.getClass().getSimpleName());
        try {
            name = new Name(requireNonNull(work.kind(), "kind"), requireNonNull(work.id(), "id"));
            RunLog.of(work);
            kindsSeen.add(name.kind());
            if (!settings.excludes(name.kind())) {
                found.putIfAbsent(name, work);
            }
        } catch (RuntimeException | LinkageError fault) {
            found.putIfAbsent(name, UnreadableWork.because(fault, name.id(), name.kind()));
        }
    }

    private synchronized Map<Name, WatchedWork> knownOf(BackgroundWork.Source source) {
        return bySource.computeIfAbsent(source, unused -> new HashMap<>());
    }

    private synchronized void release(List<WatchedWork> removed) {
        removed.forEach(entry -> ids.remove(entry.id()));
    }

    private synchronized @Nullable String claim(Name name) {
        if (ids.size() >= MOST_ENTRIES) {
            onFull.accept("There are more than " + MOST_ENTRIES
                    + " pieces of background work. The others are neither watched nor adopted.");
            return null;
        }
        return claimFreeId(name);
    }

    private synchronized String claimFreeId(Name name) {
        String id = name.id().isBlank() ? name.kind() : name.id();
        for (int clash = 1; !ids.add(id); clash++) {
            id = name.id() + "-" + name.kind() + (clash == 1 ? "" : "-" + clash);
        }
        return id;
    }

    private synchronized void publish(List<WatchedWork> added, List<WatchedWork> removed) {
        if (!added.isEmpty() || !removed.isEmpty()) {
            entries = Stream.concat(entries.stream().filter(entry -> !removed.contains(entry)), added.stream())
                    .toList();
        }
    }

    private record Name(String kind, String id) {}
}
