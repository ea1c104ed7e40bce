package dev.engineruntime.internal.supervision;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.MemberCondition;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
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

    // A module stays lost until it is on its way up again. An operator's stop changes its state, but is no recovery.
    void review(Role role, @Nullable FailureRecord cause) {
        if (!role.settings().required()) {
            return;
        }
        if (role.hasMember(MemberCondition.UP_OR_COMING)) {
            forget(role);
        } else if (role.hasMember(MemberCondition.GIVEN_UP)) {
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
