package dev.engineruntime.internal.report;

import dev.engineruntime.Admission;
import dev.engineruntime.ModuleState;
import dev.engineruntime.internal.config.FailurePolicy;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.model.MemberCondition;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.RuntimeFacts;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.model.UnpublishedChanges;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Ends each decision with one snapshot of everything, for readers who never wait. Only the modules that changed are
 * looked at, so a transition costs the same however many there are.
 */
public final class SnapshotPublisher {

    private final RuntimeFacts facts;
    private final FailurePolicy policy;
    private final UnpublishedChanges changes;
    private final Map<ModuleState, Integer> perState = new EnumMap<>(ModuleState.class);
    private final Map<Role, Replicas> replicas = new HashMap<>();
    private final Set<Role> unready = new LinkedHashSet<>();
    private final NavigableMap<Deadline, Integer> restartsThatGateReadiness = new TreeMap<>();
    private ImmutableIndex<ModuleSnapshot> modules = new ImmutableIndex<>();
    private ImmutableIndex<RoleSnapshot> roles = new ImmutableIndex<>();
    private int busyModules;
    private volatile RuntimeSnapshot latest;

    public SnapshotPublisher(RuntimeFacts facts, FailurePolicy policy, UnpublishedChanges changes) {
        this.facts = facts;
        this.policy = policy;
        this.changes = changes;
        this.latest = snapshot(ModuleTable.EMPTY);
    }

    /** Any thread may ask. */
    public RuntimeSnapshot latest() {
        return latest;
    }

    /** Whether any module runs or waits to restart. */
    public boolean hasBusyModules() {
        return busyModules > 0;
    }

    public void publish() {
        if (!changes.takeAny()) {
            return;
        }
        for (Slot slot = changes.takeSlot(); slot != null; slot = changes.takeSlot()) {
            update(slot);
        }
        changes.takeRoles(this::update);
        latest = snapshot(new ModuleTable(modules, roles, new EnumMap<>(perState)));
    }

    private void update(Slot slot) {
        Role role = slot.role();
        ModuleSnapshot before = modules.get(slot.id());
        // The id of a module that was removed may be another's by now.
        if (slot.isRemoved() && (before == null || before.order() != slot.order())) {
            return;
        }
        ModuleSnapshot now = slot.isRemoved() ? null : ModuleSnapshot.of(slot, describe(role, before));
        modules = modules.with(slot.id(), now);
        tally(role, before, -1);
        tally(role, now, 1);
        if (now != null && role.settings().gatesReadiness() && !role.hasMember(MemberCondition.READY)) {
            unready.add(role);
        } else {
            unready.remove(role);
        }
    }

    private void update(Role role) {
        Admission best = Collections.min(replicasOf(role).perAdmission().keySet());
        roles = roles.with(
                role.id(),
                new RoleSnapshot(role.streak(), role.firstFailure(), role.hasMember(MemberCondition.READY), best));
    }

    private RoleDescription describe(Role role, @Nullable ModuleSnapshot before) {
        if (before != null) {
            return before.role();
        }
        return role.hasReplicas() ? replicasOf(role).description() : RoleDescription.of(role);
    }

    private Replicas replicasOf(Role role) {
        return replicas.computeIfAbsent(
                role, unused -> new Replicas(RoleDescription.of(role), new EnumMap<>(Admission.class)));
    }

    private void tally(Role role, @Nullable ModuleSnapshot module, int sign) {
        if (module == null) {
            return;
        }
        add(perState, module.state(), sign);
        busyModules += module.busy() ? sign : 0;
        if (role.hasReplicas()) {
            add(replicasOf(role).perAdmission(), module.admission(), sign);
        }
        Deadline restart = module.nextRestart();
        if (restart != null && role.settings().gatesReadiness()) {
            add(restartsThatGateReadiness, restart, sign);
        }
    }

    private static <K> void add(Map<K, Integer> counts, K key, int sign) {
        if (counts.merge(key, sign, Integer::sum) == 0) {
            counts.remove(key);
        }
    }

    private RuntimeSnapshot snapshot(ModuleTable table) {
        return new RuntimeSnapshot(
                facts.state(),
                facts.initializedAt(),
                facts.startedAt(),
                facts.stoppingAt(),
                facts.stoppedAt(),
                facts.warmUpEnds(),
                facts.graceEnds(),
                facts.lastFailure(),
                facts.isCaptured(),
                facts.restartCount(),
                RestartRules.of(facts, policy, table.count(ModuleState.STUCK) > 0),
                unready.size(),
                unready.isEmpty()
                        ? null
                        : unready.iterator().next().members().get(0).id(),
                restartsThatGateReadiness.isEmpty() ? null : restartsThatGateReadiness.lastKey(),
                facts.lastStartup(),
                table);
    }

    private record Replicas(RoleDescription description, Map<Admission, Integer> perAdmission) {}
}
