package dev.engineruntime;

/** What follows when a module's limit or a group's budget is crossed. */
public enum Escalation {
    /** The module stays down. */
    NONE,
    /** Everything that would have restarted with it is stopped and quarantined. */
    QUARANTINE_SCOPE,
    /** The group is restarted as one child of its parent. */
    PARENT,
    /** The application drains and exits with code 70. Without Spring, the runtime stops and tells its owner. */
    SHUTDOWN
}
