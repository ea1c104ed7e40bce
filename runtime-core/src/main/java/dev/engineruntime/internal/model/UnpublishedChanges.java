package dev.engineruntime.internal.model;

import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What has changed since the last snapshot. Transitions fill it in, so that no caller can forget to. */
public final class UnpublishedChanges {

    private final Queue<Slot> slots = new ArrayDeque<>();
    private final Set<Role> roles = new LinkedHashSet<>();
    private boolean any;
    private long activationsOpened;

    /** Says whether anything has changed since the last call. */
    public boolean takeAny() {
        boolean changed = any;
        any = false;
        return changed;
    }

    /** The next module that was added, changed or removed, or {@code null}. */
    public @Nullable Slot takeSlot() {
        Slot slot = slots.poll();
        if (slot != null) {
            slot.published();
        }
        return slot;
    }

    /** Hands over each role with replicas of which anything has changed. */
    public void takeRoles(Consumer<Role> each) {
        if (!roles.isEmpty()) {
            roles.forEach(each);
            roles.clear();
        }
    }

    /** While this stays the same, no module that is down or on its way down can have come up. */
    public long activationsOpened() {
        return activationsOpened;
    }

    void activationOpened() {
        activationsOpened++;
    }

    void runtimeChanged() {
        any = true;
    }

    void slotChanged(Slot slot) {
        any = true;
        slots.add(slot);
        if (slot.role().hasReplicas()) {
            roles.add(slot.role());
        }
    }

    void roleChanged(Role role) {
        any = true;
        roles.add(role);
    }
}
