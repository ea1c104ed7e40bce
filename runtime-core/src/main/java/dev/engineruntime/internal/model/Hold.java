package dev.engineruntime.internal.model;

import dev.engineruntime.ModuleState;

/** Why a module is kept down. */
public enum Hold {
    NONE(ModuleState.STOPPED),
    OPERATOR_STOPPED(ModuleState.STOPPED),
    OPERATOR_QUARANTINED(ModuleState.QUARANTINED),
    COMPLETED(ModuleState.COMPLETED),
    /** Too many restarts in a row. */
    LIMIT_CROSSED(ModuleState.FAILED),
    /** Too many restarts within a window. */
    BUDGET_CROSSED(ModuleState.QUARANTINED),
    /** A failure that not even a restart of its group is to follow. */
    INCURABLE(ModuleState.FAILED);

    private final ModuleState state;

    Hold(ModuleState state) {
        this.state = state;
    }

    ModuleState state() {
        return state;
    }

    public boolean isByOperator() {
        return this == OPERATOR_STOPPED || this == OPERATOR_QUARANTINED;
    }

    public boolean isQuarantine() {
        return state == ModuleState.QUARANTINED;
    }

    public boolean isGivenUp() {
        return this == LIMIT_CROSSED || this == BUDGET_CROSSED || this == INCURABLE;
    }
}
