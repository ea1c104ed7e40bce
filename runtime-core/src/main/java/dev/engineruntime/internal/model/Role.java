package dev.engineruntime.internal.model;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.Escalation;
import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.config.ModuleDraft;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.loop.Timer;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What was declared under one id: a module, or a set of replicas. Its streak, the count of failures in a row, lives
 * here, above any instance.
 */
public final class Role {

    private final ModuleDefinition definition;
    private final ModuleSettings settings;
    private final Group group;
    private final RestartStrategy strategy;
    private final Escalation escalation;
    private final BudgetWindow budgetWindow;
    private final UnpublishedChanges changes;
    private final int[] tallies = new int[MemberCondition.ALL.size()];
    private List<Slot> members = List.of();
    private List<Role> dependencies = List.of();
    private Set<Role> dependents = Set.of();

    private int streak;
    private @Nullable FailureRecord firstFailure;
    private @Nullable Deadline backoffEnds;
    private Hold crossedLimit = Hold.NONE;
    private boolean restartedItsGroup;
    private int replacements;
    private long gaveUpAt;

    /** For each member that is healthy, the timer that will end the streak if it stays so. */
    private Map<Slot, Timer> healthyStretches = Map.of();

    Role(
            ModuleDefinition definition,
            ModuleSettings settings,
            Group group,
            ModuleDraft defaults,
            UnpublishedChanges changes) {
        this.definition = definition;
        this.settings = settings;
        this.group = group;
        this.strategy =
                requireNonNullElse(settings.strategy(), standsAlone() ? RestartStrategy.ONE_FOR_ONE : group.strategy());
        this.escalation = requireNonNullElse(
                settings.escalation(),
                standsAlone()
                        ? Escalation.NONE
                        : group.escalationOr(requireNonNullElse(defaults.chosenEscalation(), Escalation.NONE)));
        this.budgetWindow = BudgetWindow.of(settings.budget());
        this.changes = changes;
    }

    public String id() {
        return definition.id();
    }

    public ModuleDefinition definition() {
        return definition;
    }

    public ModuleSettings settings() {
        return settings;
    }

    public Group group() {
        return group;
    }

    public RestartStrategy strategy() {
        return strategy;
    }

    public Escalation escalation() {
        return escalation;
    }

    public BudgetWindow budgetWindow() {
        return budgetWindow;
    }

    /** Whether it ignores the root group's strategy, budget and escalation, as adopted work does unless it joins a group. */
    public boolean standsAlone() {
        return settings.standsAlone() && group.isRoot();
    }

    public boolean hasReplicas() {
        return definition.replicas() > 0;
    }

    public List<Slot> members() {
        return members;
    }

    public List<Role> dependencies() {
        return dependencies;
    }

    public Collection<Role> dependents() {
        return dependents.isEmpty() ? List.of() : Collections.unmodifiableSet(dependents);
    }

    @SuppressWarnings("EnumOrdinal") // The array never leaves this class.
    public boolean hasMember(MemberCondition such) {
        return tallies[such.ordinal()] > 0;
    }

    public @Nullable Role firstDependencyDown() {
        for (Role dependency : dependencies) {
            if (!dependency.hasMember(MemberCondition.UP)) {
                return dependency;
            }
        }
        return null;
    }

    public int streak() {
        return streak;
    }

    public @Nullable FailureRecord firstFailure() {
        return firstFailure;
    }

    /** When the backoff of the latest failure ends. Replicas that fail before then share it. */
    public @Nullable Deadline backoffEnds() {
        return backoffEnds;
    }

    /** The hold that a crossed limit has put on it. A replica that fails after that gets the same. */
    public Hold crossedLimit() {
        return crossedLimit;
    }

    /** How often in a row admission has replaced it. */
    public int replacements() {
        return replacements;
    }

    public long gaveUpAt() {
        return gaveUpAt;
    }

    /** Whether there is anything for sustained health to clear. */
    public boolean hasRecentFailures() {
        return streak > 0 || restartedItsGroup || replacements > 0;
    }

    public void extendStreak(FailureRecord failure) {
        firstFailure = requireNonNullElse(firstFailure, failure);
        streak = Math.min(streak, Integer.MAX_VALUE - 1) + 1;
        // One healthy replica must not keep ending the streak of another that is in a crash loop.
        breakHealthyStretches();
        streakChanged();
    }

    public void backOffUntil(Deadline deadline) {
        backoffEnds = deadline;
    }

    public void crossLimit(Hold hold) {
        TransitionCheck.require(
                hold == Hold.LIMIT_CROSSED || hold == Hold.BUDGET_CROSSED, this, "cross that as a limit");
        crossedLimit = hold;
    }

    public void liftCrossedLimit() {
        crossedLimit = Hold.NONE;
    }

    public void gaveUp(long now) {
        gaveUpAt = now;
    }

    /** Notes that it crossed a limit and its group was restarted. That cleared the streak, so the first failure is put back. */
    public void restartedItsGroup(@Nullable FailureRecord began) {
        restartedItsGroup = true;
        firstFailure = began;
        streakChanged();
    }

    public void countReplacement() {
        replacements = Math.min(replacements, Integer.MAX_VALUE - 1) + 1;
    }

    public void endStreak() {
        boolean shown = streak > 0 || firstFailure != null;
        streak = 0;
        firstFailure = null;
        backoffEnds = null;
        if (shown) {
            streakChanged();
        }
    }

    /** Ends the count of restarts in a row of each group that was last restarted for this role. */
    public void endGroupRestarts() {
        restartedItsGroup = false;
        for (Group above = group; above != null; above = above.parent()) {
            above.endRestartsFor(this);
        }
    }

    /** Forgets the streak and any crossed limit, and refills the budget. */
    public void forgetFailures() {
        endStreak();
        budgetWindow.clear();
        liftCrossedLimit();
    }

    /** A member has been healthy for long enough. The budget's window runs on. */
    public void recover() {
        endStreak();
        endGroupRestarts();
        replacements = 0;
        breakHealthyStretches();
    }

    public boolean hasHealthyStretch(Slot member) {
        return healthyStretches.getOrDefault(member, Timer.NONE).isPending();
    }

    /** It outlives an activation that completes, because a job that keeps finishing is healthy. */
    public void beginHealthyStretch(Slot member, Timer longEnough) {
        TransitionCheck.require(!hasHealthyStretch(member), member, "begin a second stretch of health");
        if (healthyStretches.isEmpty()) {
            healthyStretches = new HashMap<>(2);
        }
        healthyStretches.put(member, longEnough);
    }

    public void breakHealthyStretch(Slot member) {
        if (healthyStretches.containsKey(member)) {
            requireNonNull(healthyStretches.remove(member)).cancel();
        }
    }

    UnpublishedChanges changes() {
        return changes;
    }

    void link(List<Slot> newMembers, List<Role> newDependencies) {
        members = List.copyOf(newMembers);
        dependencies = List.copyOf(newDependencies);
        for (Role dependency : dependencies) {
            if (dependency.dependents.isEmpty()) {
                dependency.dependents = new LinkedHashSet<>(2);
            }
            dependency.dependents.add(this);
        }
    }

    void unlink() {
        dependencies.forEach(dependency -> dependency.dependents.remove(this));
    }

    void recount(int bitsBefore, int bitsNow) {
        for (int i = 0; i < tallies.length; i++) {
            tallies[i] += (bitsNow >> i & 1) - (bitsBefore >> i & 1);
        }
    }

    private void breakHealthyStretches() {
        healthyStretches.values().forEach(Timer::cancel);
        healthyStretches = Map.of();
    }

    // Replicas show their role's streak, so that one failure does not change 10,000 snapshots.
    private void streakChanged() {
        if (hasReplicas()) {
            changes.roleChanged(this);
        } else {
            members.get(0).changed();
        }
    }

    @Override
    public String toString() {
        return "Role '" + id() + "'";
    }
}
