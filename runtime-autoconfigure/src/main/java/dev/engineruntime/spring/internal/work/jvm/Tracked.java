package dev.engineruntime.spring.internal.work.jvm;

import dev.engineruntime.spring.internal.watch.JvmWork;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Work that stands for the objects which one field holds, or for the threads that began in one method. */
abstract class Tracked implements JvmWork {

    private final String id;
    private final String kind;
    private volatile @Nullable String holder;

    Tracked(String id, String kind) {
        this.id = id;
        this.kind = kind;
    }

    /** Takes what a search has found under its id. Returns whether it is still worth an entry. */
    final boolean update(List<Held> present, Look look) {
        if (!present.isEmpty()) {
            holder = present.get(0).bean();
        }
        return follow(present, look) || look.mustRun();
    }

    abstract boolean follow(List<Held> present, Look look);

    @Override
    public final String id() {
        return id;
    }

    @Override
    public final String kind() {
        return kind;
    }

    @Override
    public final @Nullable String holder() {
        return holder == null || holder.isEmpty() ? null : holder;
    }

    /**
     * What one search knows about one entry.
     *
     * @param atStartup whether what is found now was there when the application became ready
     */
    record Look(boolean atStartup, boolean mustRun) {}
}
