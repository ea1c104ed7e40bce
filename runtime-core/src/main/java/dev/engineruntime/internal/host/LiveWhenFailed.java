package dev.engineruntime.internal.host;

/** Whether a runtime that is {@code FAILED} counts as live. */
public enum LiveWhenFailed {
    WHILE_RESTARTABLE,
    ALWAYS,
    NEVER
}
