package dev.engineruntime.internal.model;

/** Throws on a transition that the model's state does not allow. That is a defect, and breaks the engine rather than go unnoticed. */
final class TransitionCheck {

    private TransitionCheck() {}

    static void require(boolean allowed, Object subject, String step) {
        if (!allowed) {
            throw new IllegalStateException(subject + " cannot " + step);
        }
    }
}
