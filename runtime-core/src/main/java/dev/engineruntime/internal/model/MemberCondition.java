package dev.engineruntime.internal.model;

import java.util.List;
import java.util.function.Predicate;

/** Conditions for which a role keeps a count of its members, so that no question about it has to visit 10,000 replicas. */
public enum MemberCondition {
    UP(Slot::isUp),
    READY(Slot::isReady),
    /** It is up, or will be without a command. */
    UP_OR_COMING(slot -> slot.isActive() || slot.isUp()),
    GIVEN_UP(Slot::isGivenUp),
    STOPPING(Slot::isStopping),
    /** It waits for a dependency, or has completed and may have a dependent that waits. */
    WAITING_OR_COMPLETED(Slot::isWaitingOrCompleted);

    static final List<MemberCondition> ALL = List.of(values());

    @SuppressWarnings("ImmutableEnumChecker") // The conditions hold no state.
    private final Predicate<Slot> counts;

    MemberCondition(Predicate<Slot> counts) {
        this.counts = counts;
    }

    /** One bit for each that counts the module. */
    static int bitsOf(Slot slot) {
        int bits = 0;
        for (int i = 0; i < ALL.size(); i++) {
            bits |= ALL.get(i).counts.test(slot) ? 1 << i : 0;
        }
        return bits;
    }
}
