package dev.engineruntime.spring.internal.work.listener;

import dev.engineruntime.spring.internal.watch.Listening;
import org.jspecify.annotations.Nullable;

/** Knows the listener containers that one of Cloud Stream's binders has made. A binding does not give its own away. */
public interface BoundContainers {

    /**
     * The newest that reads this destination and has not been claimed yet, or {@code null}.
     *
     * @param group {@code null} for an anonymous binding
     */
    @Nullable
    Listening claim(String destination, @Nullable String group);
}
