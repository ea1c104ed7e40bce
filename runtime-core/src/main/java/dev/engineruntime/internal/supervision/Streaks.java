package dev.engineruntime.internal.supervision;

import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.Hold;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.text.Text;

/** Ends streaks of failures. Only sustained health does: a successful start proves too little. */
public final class Streaks {

    private final Kernel kernel;

    public Streaks(Kernel kernel) {
        this.kernel = kernel;
    }

    /** Begins or breaks the stretch of health that would end the streak. */
    public void healthChanged(Activation activation, boolean healthy) {
        Slot slot = activation.slot();
        Role role = slot.role();
        if (!healthy) {
            role.breakHealthyStretch(slot);
        } else if (activation.isLive() && role.hasRecentFailures() && !role.hasHealthyStretch(slot)) {
            role.beginHealthyStretch(
                    slot, kernel.loop().after(role.settings().backoff().resetAfter(), () -> healthyLongEnough(slot)));
        }
    }

    private void healthyLongEnough(Slot slot) {
        Role role = slot.role();
        if (role.crossedLimit() != Hold.NONE || !role.hasRecentFailures()) {
            return;
        }
        String health = Text.duration(role.settings().backoff().resetAfter());
        kernel.journal()
                .note(EventType.STREAK_RESET, slot.id(), "Module '" + slot.id() + "' has been healthy for " + health);
        role.recover();
    }
}
