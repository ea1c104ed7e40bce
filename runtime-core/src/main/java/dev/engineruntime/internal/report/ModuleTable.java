package dev.engineruntime.internal.report;

import dev.engineruntime.Admission;
import dev.engineruntime.ModuleState;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All modules at one moment. */
public final class ModuleTable {

    static final ModuleTable EMPTY = new ModuleTable(new ImmutableIndex<>(), new ImmutableIndex<>(), Map.of());

    private final ImmutableIndex<ModuleSnapshot> modules;
    private final ImmutableIndex<RoleSnapshot> rolesWithReplicas;
    private final Map<ModuleState, Integer> perState;

    /** Sorted when first asked for. Two readers that race make equal lists. */
    private volatile @Nullable List<ModuleSnapshot> inOrder;

    ModuleTable(
            ImmutableIndex<ModuleSnapshot> modules,
            ImmutableIndex<RoleSnapshot> rolesWithReplicas,
            Map<ModuleState, Integer> perState) {
        this.modules = modules;
        this.rolesWithReplicas = rolesWithReplicas;
        this.perState = perState;
    }

    public boolean isEmpty() {
        return modules.isEmpty();
    }

    public @Nullable ModuleSnapshot find(String id) {
        ModuleSnapshot module = modules.get(id);
        return module == null ? null : withStreakOfRole(module);
    }

    /** In no particular order, and lazily. */
    public Stream<ModuleSnapshot> each() {
        return rolesWithReplicas.isEmpty() ? modules.values() : modules.values().map(this::withStreakOfRole);
    }

    public List<ModuleSnapshot> inDeclaredOrder() {
        List<ModuleSnapshot> sorted = inOrder;
        if (sorted == null) {
            sorted = each().sorted(Comparator.comparingLong(ModuleSnapshot::order))
                    .toList();
            inOrder = sorted;
        }
        return sorted;
    }

    public int count(ModuleState state) {
        return perState.getOrDefault(state, 0);
    }

    /** Of a module or a role, or {@code null} if there is none. */
    public @Nullable Admission admission(String id) {
        RoleSnapshot role = rolesWithReplicas.get(id);
        if (role != null) {
            return role.admission();
        }
        ModuleSnapshot module = modules.get(id);
        return module == null ? null : module.admission();
    }

    /** Whether the module is ready, or another replica of its role. */
    public boolean isRoleReady(ModuleSnapshot module) {
        RoleSnapshot role = roleOf(module);
        return role == null ? module.ready() : role.ready();
    }

    private ModuleSnapshot withStreakOfRole(ModuleSnapshot module) {
        RoleSnapshot role = roleOf(module);
        return role == null ? module : module.withStreak(role.streak(), role.firstFailure());
    }

    private @Nullable RoleSnapshot roleOf(ModuleSnapshot module) {
        return module.role().replicas() == 0
                ? null
                : rolesWithReplicas.get(module.role().id());
    }
}
