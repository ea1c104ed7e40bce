package dev.engineruntime.internal.host;

import org.jspecify.annotations.Nullable;

/**
 * The host's request for a new process.
 *
 * @param summary the engine's own words, with no exception's text, so that every caller may see it
 * @param detail the cause and its line, already masked
 * @param stack what the log shows with it
 */
public record LastResortCall(
        String work,
        String kind,
        String summary,
        @Nullable String detail,
        @Nullable Throwable stack,
        boolean endsLiveness) {}
