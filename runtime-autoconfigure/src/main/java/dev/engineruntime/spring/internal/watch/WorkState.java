package dev.engineruntime.spring.internal.watch;

/** The states of work. Where several hold, the first counts. */
public enum WorkState {
    DEAD,
    OFF,
    SLOW,
    LATE,
    FAILING,
    DEGRADED,
    UNKNOWN,
    OK;

    public boolean isTroubled() {
        return this != OFF && this != UNKNOWN && this != OK;
    }
}
