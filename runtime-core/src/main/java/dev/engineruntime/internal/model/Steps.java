package dev.engineruntime.internal.model;

/** Refuses a step that the state does not allow. That is a defect, and breaks the engine rather than go unnoticed. */
final class Steps {

    private Steps() {}

    static void require(boolean allowed, Object subject, String step) {
        if (!allowed) {
            throw new IllegalStateException(subject + " cannot " + step);
        }
    }
}
