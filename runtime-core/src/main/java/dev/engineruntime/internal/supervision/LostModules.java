package dev.engineruntime.internal.supervision;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.model.Tally;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The required modules that supervision has given up on. While there is one, the runtime has failed. */
public final class LostModules {

    private final Map<Role, FailureRecord> lost = new LinkedHashMap<>();
    private final Supplier<RuntimeLink> runtime;

    public LostModules(Supplier<RuntimeLink> runtime) {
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
        if (!role.settings().required()) {
            return;
        }
        if (role.hasMember(Tally.UP_OR_COMING)) {
            forget(role);
        } else if (role.hasMember(Tally.GIVEN_UP)) {
            FailureRecord failure =
                    lost.containsKey(role) ? lost.get(role) : cause != null ? cause : failureBehind(role);
            if (failure != null) {
                lost.putIfAbsent(role, failure.inPhase(EngineFailure.Phase.RUN));
                runtime.get().lostModulesChanged();
            }
        }
    }

    void forget(Role role) {
        if (lost.remove(role) != null) {
            runtime.get().lostModulesChanged();
        }
    }

    private static @Nullable FailureRecord failureBehind(Role role) {
        return role.members().stream()
                .filter(Slot::isGivenUp)
                .map(member ->
                        requireNonNullElse(member.quarantinedWith(), member).lastFailure())
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }
}
