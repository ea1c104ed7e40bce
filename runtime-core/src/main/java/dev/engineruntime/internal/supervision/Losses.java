package dev.engineruntime.internal.supervision;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The required modules that supervision has given up on. While there is one, the runtime has failed. */
public final class Losses {

    private final Map<Role, FailureRecord> lost = new LinkedHashMap<>();
    private final Supplier<RuntimeLink> runtime;

    public Losses(Supplier<RuntimeLink> runtime) {
        this.runtime = runtime;
    }

    public @Nullable FailureRecord first() {
        return lost.isEmpty() ? null : lost.values().iterator().next();
    }

    public void clear() {
        lost.clear();
    }

    public void review(Role role) {
        review(role, null);
    }

    // An operator's stop of a lost module hides why it is down, and must not pass for a recovery.
    void review(Role role, @Nullable FailureRecord cause) {
        if (!role.settings.required()) {
            return;
        }
        if (role.members.stream().anyMatch(member -> member.isActive() || member.isUp())) {
            forget(role);
            return;
        }
        for (Slot member : role.members) {
            FailureRecord failure = cause != null ? cause : failureBehind(member);
            if (failure != null && (member.hold.isGivenUp() || member.isStuck())) {
                lost.putIfAbsent(role, failure.inPhase(EngineFailure.Phase.RUN));
                runtime.get().lossesChanged();
                return;
            }
        }
    }

    void forget(Role role) {
        if (lost.remove(role) != null) {
            runtime.get().lossesChanged();
        }
    }

    private static @Nullable FailureRecord failureBehind(Slot slot) {
        return slot.quarantinedWith != null ? slot.quarantinedWith.lastFailure : slot.lastFailure;
    }
}
