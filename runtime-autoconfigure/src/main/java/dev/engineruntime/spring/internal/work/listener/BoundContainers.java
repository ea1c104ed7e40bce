package dev.engineruntime.spring.internal.work.listener;

import dev.engineruntime.spring.internal.watch.Listening;
import org.jspecify.annotations.Nullable;

/** Finds the listener containers that a Cloud Stream binder has made, since a binding does not expose its own. */
public interface BoundContainers {

    /**
     * The newest that reads this destination and has not been claimed yet, or {@code null}.
     *
     * @param group {@code null} for an anonymous binding
     */
    @Nullable
    Listening claim(String destination, @Nullable String group);
}
