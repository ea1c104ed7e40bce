package dev.engineruntime.spring.internal.watch;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.BackgroundWork;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The entries of all watched work, kept in step with what the sources find. */
final class WorkList {

    /** Applies to each of the two maps, so that work found in the JVM cannot crowd out jobs and listeners. */
    private static final int MOST_ENTRIES = 1000;

    private final WatchSettings settings;
    private final StateChanges changes;
    private final Consumer<String> onFull;

    @GuardedBy("this")
    private final IdentityHashMap<BackgroundWork.Source, Map<Name, WatchedWork>> bySource = new IdentityHashMap<>();

    @GuardedBy("this")
    private final Map<String, WatchedWork> unyielding = new LinkedHashMap<>();

    @GuardedBy("this")
    private final Map<String, WatchedWork> yielding = new LinkedHashMap<>();

    private final Set<String> kindsSeen = ConcurrentHashMap.newKeySet();
    private volatile List<WatchedWork> entries = List.of();

    WorkList(WatchSettings settings, StateChanges changes, Consumer<String> onFull) {
        this.settings = settings;
        this.changes = changes;
        this.onFull = onFull;
    }

    /** An immutable snapshot, which is replaced when an entry is added or removed. */
    List<WatchedWork> entries() {
        return entries;
    }

    /** The kinds of all work found so far, including excluded kinds. */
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
        int before = known.size();
        known.entrySet().removeIf(old -> !keepEntry(old.getValue(), old.getKey(), found));
        try {
            found.forEach(
                    (name, work) -> known.computeIfAbsent(name, unused -> hasRoomFor(work) ? enter(name, work) : null));
        } finally {
            if (known.size() != before || !found.isEmpty()) {
                publish();
            }
        }
    }

    /** Adds an entry that belongs to no source, so no search removes it. The limit on entries does not apply. */
    WatchedWork add(BackgroundWork work) {
        WatchedWork entry = enter(new Name(work.kind(), work.id()), work);
        publish();
        return entry;
    }

    /** Returns whether to keep the entry. A kept entry's work is taken out of {@code found}, leaving new work. */
    private boolean keepEntry(WatchedWork entry, Name name, Map<Name, BackgroundWork> found) {
        if (entry.isGone() && !entry.isAdopted()) {
            remove(entry);
            return false;
        }
        BackgroundWork latest = found.remove(name);
        if (latest != null) {
            entry.foundAgain(latest);
            return true;
        }
        entry.vanished();
        if (!entry.isAdopted()) {
            remove(entry);
        }
        return entry.isAdopted();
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

    private synchronized boolean hasRoomFor(BackgroundWork work) {
        boolean full = (yields(work) ? yielding : unyielding).size() >= MOST_ENTRIES;
        if (full) {
            onFull.accept("There are more than " + MOST_ENTRIES
                    + " pieces of background work. The others are neither watched nor adopted.");
        }
        return !full;
    }

    private WatchedWork enter(Name name, BackgroundWork work) {
        boolean yields = yields(work);
        RunLog runs = RunLog.of(work);
        synchronized (this) {
            String id = name.id().isBlank() ? name.kind() : name.id();
            for (int clash = 1; unyielding.containsKey(id) || (yields && yielding.containsKey(id)); clash++) {
                id = name.id() + "-" + name.kind() + (clash == 1 ? "" : "-" + clash);
            }
            // Work that yields this id loses its entry. Its source finds it again, and it then gets another id.
            WatchedWork displaced = yielding.remove(id);
            if (displaced != null) {
                displaced.vanished();
            }
            WatchedWork entry = new WatchedWork(id, name.kind(), work, runs, settings.patienceWith(id), changes);
            (yields ? yielding : unyielding).put(id, entry);
            return entry;
        }
    }

    private synchronized void remove(WatchedWork entry) {
        unyielding.remove(entry.id(), entry);
        yielding.remove(entry.id(), entry);
    }

    private synchronized void publish() {
        entries = Stream.concat(unyielding.values().stream(), yielding.values().stream())
                .toList();
    }

    private static boolean yields(BackgroundWork work) {
        return work instanceof JvmWork found && found.yieldsItsId();
    }

    private record Name(String kind, String id) {}
}
