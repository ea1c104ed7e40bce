package dev.engineruntime.spring.internal.threads;

import java.time.Duration;
import java.time.Instant;

/**
 * A thread that is in one call and makes no progress.
 *
 * @param lasted the running time between the first and the latest sample that found it so
 */
public record Hang(long threadId, Whereabouts where, Duration lasted, Instant since) {}
