package dev.engineruntime.internal.loop;

/**
 * Why the engine does not supervise.
 *
 * @param reason in the engine's own words, with no exception's text
 * @param permanent whether it is broken, rather than stalled
 */
public record Breakdown(String reason, boolean permanent) {}
