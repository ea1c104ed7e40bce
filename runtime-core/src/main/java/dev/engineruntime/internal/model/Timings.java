package dev.engineruntime.internal.model;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How long a module's latest hooks took. */
public record Timings(
        @Nullable Duration initialize,
        @Nullable Duration start,
        @Nullable Duration stop) {

    static final Timings NONE = new Timings(null, null, null);

    public Timings withInitialize(Duration took) {
        return new Timings(took, start, stop);
    }

    public Timings withStart(Duration took) {
        return new Timings(initialize, took, stop);
    }

    public Timings withStop(Duration took) {
        return new Timings(initialize, start, took);
    }
}
