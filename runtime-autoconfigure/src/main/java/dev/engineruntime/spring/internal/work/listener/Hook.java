package dev.engineruntime.spring.internal.work.listener;

import dev.engineruntime.spring.internal.access.ObjectFields;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the engine's wrapper around one setting of a container, such as its listener. Agents and applications may wrap
 * that in turn, so ours is recognised by a marker object that it refers to, not by being outermost.
 */
public final class Hook {
    /** Keeps wrappers from piling up when ours is hidden inside one whose fields cannot be read. */
    private static final int MOST_INSTALLS = 3;

    private final Object marker;
    private WeakReference<@Nullable Object> checked = new WeakReference<>(null);
    private int installs;

    /** Takes an object that the wrapper will refer to, and that nothing of the application's does. */
    public Hook(Object marker) {
        this.marker = marker;
    }

    /** The same as {@link #ensure}, for a setting that gets no wrapper while it is empty. */
    public void ensureAround(@Nullable Object present, Runnable install) {
        if (present != null) {
            ensure(present, install);
        }
    }

    /** Runs {@code install} unless the setting's present value is the wrapper or contains it. Not thread-safe. */
    @SuppressWarnings("ReferenceEquality")
    public void ensure(@Nullable Object present, Runnable install) {
        if (present != null && (present == checked.get() || ObjectFields.wraps(present, marker))) {
            checked = new WeakReference<>(present);
            installs = 0;
        } else if (installs < MOST_INSTALLS) {
            installs++;
            install.run();
        }
    }
}
