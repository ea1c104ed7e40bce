package dev.engineruntime.internal.config;

import dev.engineruntime.ModuleOptions;
import java.time.Duration;
import java.util.random.RandomGenerator;

/** The wait before each restart in a streak of failures. */
public record Backoff(
        Duration initial,
        double multiplier,
        Duration max,
        boolean firstImmediate,
        ModuleOptions.Jitter jitter,
        Duration resetAfter) {

    /** The wait before restart number {@code restart}, counted from 1. */
    public Duration delay(int restart, RandomGenerator random) {
        long full = fullNanos(restart);
        double cut = jitter == ModuleOptions.Jitter.NONE ? 0 : spread() * random.nextDouble();
        return Duration.ofNanos(full - (long) (full * cut));
    }

    /** The most failures that fit into a window, counted no further than {@code enough}. */
    public long mostFailuresWithin(Duration window, long enough) {
        long most = 1;
        double streakNanos = 0;
        // Tries each length of streak, repeated with a stretch of health between that starts the curve again.
        for (int restarts = 1; restarts <= 10_000 && most < enough; restarts++) {
            streakNanos += fullNanos(restarts) * (1 - spread());
            if (streakNanos >= window.toNanos()) {
                return most;
            }
            double streaks = Math.ceil(window.toNanos() / (streakNanos + resetAfter.toNanos()));
            most = Math.max(most, 1 + restarts * Math.min((long) streaks, enough));
        }
        return enough;
    }

    // In floating point the power saturates at infinity, where a shift or a long product would wrap around.
    private long fullNanos(int restart) {
        int doublings = restart - (firstImmediate ? 2 : 1);
        if (doublings < 0 || initial.isZero()) {
            return 0;
        }
        return Math.min(max.toNanos(), Math.round(initial.toNanos() * Math.pow(multiplier, doublings)));
    }

    private double spread() {
        return switch (jitter) {
            case NONE -> 0;
            case PROPORTIONAL -> 0.2;
            case FULL -> 1;
        };
    }
}
