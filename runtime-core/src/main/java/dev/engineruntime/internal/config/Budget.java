package dev.engineruntime.internal.config;

import dev.engineruntime.internal.host.Limits;
import java.time.Duration;

/** How many restarts a sliding window may hold. */
public record Budget(int maxRestarts, Duration window) {

    static Budget of(String prefix, int maxRestarts, Duration window) {
        return new Budget(
                Limits.between(prefix + ".budget.max-restarts", maxRestarts, 1, 1_000_000),
                Limits.positive(prefix + ".budget.window", window));
    }
}
