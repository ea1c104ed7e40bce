package dev.engineruntime.internal.host;

import org.jspecify.annotations.Nullable;

/**
 * A new state of work that the host watches, for the timeline and the log.
 *
 * @param detail text that is not the engine's own, already masked
 * @param stack what the log shows with it
 */
public record WorkChange(
        String id,
        String state,
        boolean troubled,
        @Nullable String detail,
        @Nullable Throwable stack,
        @Nullable String exceptionType) {}
