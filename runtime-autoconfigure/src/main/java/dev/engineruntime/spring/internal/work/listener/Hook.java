package dev.engineruntime.spring.internal.work.listener;

import dev.engineruntime.spring.internal.access.ObjectFields;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * One setting of a container, such as its listener, around which the engine has put a wrapper. Agents and applications
 * may wrap that in turn, so ours is known by an object that it refers to, and not by being outermost.
 */
public final class Hook {
    /** Bounds the layers if somebody's wrapper cannot be looked into. */
    private static final int MOST_INSTALLS = 3;

    private final Object marker;
    private WeakReference<@Nullable Object> checked = new WeakReference<>(null);
    private int installs;

    /** Takes an object that the wrapper will refer to, and that nothing of the application's does. */
    public Hook(Object marker) {
        this.marker = marker;
    }

    /** Runs {@code install} unless the setting's present value is the wrapper or contains it. For one thread at a time. */
    @SuppressWarnings("ReferenceEquality")
    public void ensure(@Nullable Object present, Runnable install) {
        if (present != null && (present == checked.get() || ObjectFields.wraps(present, marker))) {
            checked = new WeakReference<>(present);
        } else if (installs < MOST_INSTALLS) {
            installs++;
            install.run();
        }
    }
}
