package dev.engineruntime.internal.model;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.Escalation;
import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.config.GroupDraft;
import dev.engineruntime.internal.config.ModuleDraft;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A node of the supervision tree. */
public final class Group {

    private final String name;
    private final GroupDraft.Settings settings;
    private final @Nullable Group parent;
    private final BudgetWindow budgetWindow;
    private final ModuleDraft defaults;
    private final Set<Slot> members = new LinkedHashSet<>();
    private int restartsInARow;
    private @Nullable Role lastRestartedFor;

    Group(String name, GroupDraft.Settings settings, @Nullable Group parent, ModuleDraft defaults) {
        this.name = name;
        this.settings = settings;
        this.parent = parent;
        this.defaults = defaults;
        this.budgetWindow = BudgetWindow.of(settings.budget());
    }

    public String name() {
        return name;
    }

    public @Nullable Group parent() {
        return parent;
    }

    public boolean isRoot() {
        return parent == null;
    }

    public BudgetWindow budgetWindow() {
        return budgetWindow;
    }

    /** In declared order, with those of its child groups. */
    public Collection<Slot> members() {
        return Collections.unmodifiableSet(members);
    }

    /** How often in a row it has been restarted as a whole. */
    public int restartsInARow() {
        return restartsInARow;
    }

    public RestartStrategy strategy() {
        RestartStrategy own = settings.strategy();
        if (own != null) {
            return own;
        }
        return parent != null
                ? parent.strategy()
                : requireNonNullElse(defaults.chosenStrategy(), RestartStrategy.ONE_FOR_ONE);
    }

    /** What follows when this group's budget is crossed. */
    public Escalation budgetEscalation() {
        Escalation usual = parent == null ? Escalation.QUARANTINE_SCOPE : Escalation.PARENT;
        return escalationOr(requireNonNullElse(defaults.chosenEscalation(), usual));
    }

    /** The group that a restart here is charged to: the nearest with a budget, else the root. */
    public Group budgetOwner() {
        return budgetWindow.budget() != null || parent == null ? this : parent.budgetOwner();
    }

    /** Notes a restart of the whole group, because the role crossed a limit. */
    public void restartedFor(Role role, int inARow) {
        restartsInARow = inARow;
        lastRestartedFor = role;
    }

    /** Refills the budget, and ends the count of restarts in a row. */
    public void forgetFailures() {
        budgetWindow.clear();
        restartsInARow = 0;
        lastRestartedFor = null;
    }

    void endRestartsFor(Role role) {
        if (role.equals(lastRestartedFor)) {
            restartsInARow = 0;
            lastRestartedFor = null;
        }
    }

    Escalation escalationOr(Escalation fallback) {
        Escalation own = settings.escalation();
        if (own != null) {
            return own;
        }
        return parent != null ? parent.escalationOr(fallback) : fallback;
    }

    void add(Slot slot) {
        members.add(slot);
        if (parent != null) {
            parent.add(slot);
        }
    }

    void remove(Slot slot) {
        members.remove(slot);
        if (parent != null) {
            parent.remove(slot);
        }
    }

    @Override
    public String toString() {
        return parent == null ? "the root group" : "group '" + name + "'";
    }
}
