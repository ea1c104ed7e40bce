package dev.engineruntime.internal.activation;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Which modules may go next in a concurrent walk. Its edges join roles, not replicas, so that 10,000 replicas which
 * depend on 10,000 others make one edge. They are copied, because modules can come and go while the walk goes on.
 */
final class RoleGraph {

    private final Map<Role, Node> nodes = new HashMap<>();
    private final boolean reverse;

    RoleGraph(List<Slot> slots, boolean reverse) {
        this.reverse = reverse;
        for (Slot slot : slots) {
            nodes.computeIfAbsent(slot.role(), Node::new);
        }
        for (Node node : nodes.values()) {
            node.later.forEach(role -> nodeOf(role).unfinishedRolesBefore++);
        }
    }

    boolean isFree(Slot slot) {
        return nodeOf(slot.role()).unfinishedRolesBefore == 0;
    }

    /** Hands over the modules that were waiting only for this one. */
    void done(Slot slot, Consumer<Slot> freed) {
        Node node = nodeOf(slot.role());
        if (--node.unfinishedMembers == 0) {
            for (Role role : node.later) {
                if (--nodeOf(role).unfinishedRolesBefore == 0) {
                    role.members().forEach(freed);
                }
            }
        }
    }

    private Node nodeOf(Role role) {
        return requireNonNull(nodes.get(role));
    }

    private final class Node {

        private final List<Role> later;
        private int unfinishedMembers;
        private int unfinishedRolesBefore;

        Node(Role role) {
            this.later = List.copyOf(reverse ? role.dependencies() : role.dependents());
            this.unfinishedMembers = role.members().size();
        }
    }
}
