package dev.engineruntime.internal.model;

import dev.engineruntime.internal.loop.Job;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The {@code stop} hooks and closings of objects that have not begun yet. Module threads keep it, not decisions, so it
 * can be trusted when the rest of the model cannot. Whoever claims one runs it: the loop's job, or an emergency stop.
 */
public final class OwedCleanUps {

    private final Set<CleanUp> owed = ConcurrentHashMap.newKeySet();

    public void add(CleanUp cleanUp) {
        owed.add(cleanUp);
    }

    /** Says whether it was still owed. */
    public boolean claim(CleanUp cleanUp) {
        return owed.remove(cleanUp);
    }

    public List<CleanUp> all() {
        return List.copyOf(owed);
    }

    /** One call that a module is owed. */
    public interface CleanUp extends Job.Body {

        String moduleId();

        /** The signal of the activation that this stops, or {@code null} if it closes an object. */
        @Nullable
        StopSignal signal();
    }
}
