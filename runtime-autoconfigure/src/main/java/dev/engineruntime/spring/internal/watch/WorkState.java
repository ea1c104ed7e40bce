package dev.engineruntime.spring.internal.watch;

/** The states of work, in order of precedence: where several apply, the first is reported. */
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
