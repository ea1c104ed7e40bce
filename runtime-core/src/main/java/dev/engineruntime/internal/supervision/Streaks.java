package dev.engineruntime.internal.supervision;

import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Hold;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Run;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.run.Kernel;
import dev.engineruntime.internal.text.Text;

/** Counts failures in a row. Only sustained health ends a streak: a successful start proves too little. */
public final class Streaks {

    private final Kernel kernel;

    public Streaks(Kernel kernel) {
        this.kernel = kernel;
    }

    /** Begins or breaks the stretch of health that would end the streak. */
    public void steadinessChanged(Run run, boolean steady) {
        Slot slot = run.slot;
        Role role = slot.role;
        if (!steady) {
            slot.steady = slot.steady.cancel();
        } else if (run.isLive() && !slot.steady.isPending() && hasRecord(role)) {
            slot.steady = kernel.loop().after(role.settings.backoff().resetAfter(), () -> forgive(slot));
        }
    }

    void extend(Role role, FailureRecord failure) {
        if (role.firstFailure == null) {
            role.firstFailure = failure;
        }
        if (role.streak < Integer.MAX_VALUE) {
            role.streak++;
        }
        // One healthy replica must not keep ending the streak of another that is in a crash loop.
        breakSteadiness(role);
        kernel.board().changed(role);
    }

    boolean isCoolingDown(Role role) {
        return role.members.size() > 1
                && role.coolsUntil != null
                && role.coolsUntil.isAhead(kernel.loop().now());
    }

    private void forgive(Slot slot) {
        Role role = slot.role;
        if (role.verdict != Hold.NONE || !hasRecord(role)) {
            return;
        }
        String health = Text.duration(role.settings.backoff().resetAfter());
        kernel.journal()
                .note(EventType.STREAK_RESET, slot.id, "Module '" + slot.id + "' has been healthy for " + health);
        role.endStreak();
        role.clearBlame();
        role.replacements = 0;
        breakSteadiness(role);
        kernel.board().changed(role);
    }

    private static boolean hasRecord(Role role) {
        return role.streak > 0 || role.escalated || role.replacements > 0;
    }

    private static void breakSteadiness(Role role) {
        role.members.forEach(member -> member.steady = member.steady.cancel());
    }
}
