package dev.engineruntime.internal.supervision;

import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Hold;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Run;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.run.Kernel;
import dev.engineruntime.internal.text.Text;
import java.util.Objects;

/** Counts failures in a row. Only sustained health ends a streak: a successful start proves too little. */
public final class Streaks {

    private final Kernel kernel;

    public Streaks(Kernel kernel) {
        this.kernel = kernel;
    }

    /** Begins or breaks the stretch of health that would end the streak. */
    public void steadinessChanged(Run run, boolean steady) {
        Role role = run.slot.role;
        run.steady = run.steady.cancel();
        if (steady && run.isLive() && (role.streak > 0 || role.escalated || role.replacements > 0)) {
            run.steady = kernel.loop().after(role.settings.backoff().resetAfter(), () -> forgive(run.slot));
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
        for (Slot member : role.members) {
            if (member.run != null) {
                member.run.steady = member.run.steady.cancel();
            }
        }
        kernel.board().changed(role);
    }

    boolean isCoolingDown(Role role) {
        return role.members.size() > 1
                && role.coolsUntil != null
                && role.coolsUntil.isAhead(kernel.loop().now());
    }

    private void forgive(Slot slot) {
        Role role = slot.role;
        if (role.verdict != Hold.NONE) {
            return;
        }
        String health = Text.duration(role.settings.backoff().resetAfter());
        kernel.journal()
                .note(EventType.STREAK_RESET, slot.id, "Module '" + slot.id + "' has been healthy for " + health);
        role.endStreak();
        role.escalated = false;
        role.replacements = 0;
        for (Group group = role.group; group != null; group = group.parent) {
            if (role.equals(group.culprit)) {
                group.escalations = 0;
                group.culprit = null;
            }
        }
        role.members.stream()
                .map(member -> member.run)
                .filter(Objects::nonNull)
                .forEach(run -> steadinessChanged(run, false));
        kernel.board().changed(role);
    }
}
