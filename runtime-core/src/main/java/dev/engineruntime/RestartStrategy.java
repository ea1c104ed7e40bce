package dev.engineruntime;

/** What restarts together with a module. */
public enum RestartStrategy {
    /** Nothing else. */
    ONE_FOR_ONE,
    /** Its whole group. */
    ONE_FOR_ALL,
    /** Those declared after it in its group. */
    REST_FOR_ONE,
    /** All that depend on it, in any group. */
    DEPENDENTS
}
