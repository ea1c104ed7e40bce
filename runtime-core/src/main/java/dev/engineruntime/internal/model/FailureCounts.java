package dev.engineruntime.internal.model;

import dev.engineruntime.EngineFailure;

/** A module's failures by kind, over its whole life. Immutable. */
public final class FailureCounts {

    static final FailureCounts NONE = new FailureCounts(new long[EngineFailure.Kind.values().length]);

    private final long[] counts;

    private FailureCounts(long[] counts) {
        this.counts = counts;
    }

    @SuppressWarnings("EnumOrdinal") // The array never leaves this class.
    public long of(EngineFailure.Kind kind) {
        return counts[kind.ordinal()];
    }

    @SuppressWarnings("EnumOrdinal")
    FailureCounts plus(EngineFailure.Kind kind) {
        long[] raised = counts.clone();
        raised[kind.ordinal()]++;
        return new FailureCounts(raised);
    }
}
