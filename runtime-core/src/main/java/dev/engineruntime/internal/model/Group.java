package dev.engineruntime.internal.model;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.Escalation;
import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.config.GroupDraft;
import dev.engineruntime.internal.config.ModuleDraft;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A node of the supervision tree. */
public final class Group {

    public final String name;
    public final GroupDraft.Settings settings;
    public final @Nullable Group parent;
    public final Fuse fuse;
    /** In declared order, with those of its child groups. */
    public final Set<Slot> members = new LinkedHashSet<>();

    /** How often in a row it has been restarted as a whole, and for whose failure last. */
    public int escalations;

    public @Nullable Role culprit;

    private final ModuleDraft defaults;

    Group(String name, GroupDraft.Settings settings, @Nullable Group parent, ModuleDraft defaults) {
        this.name = name;
        this.settings = settings;
        this.parent = parent;
        this.defaults = defaults;
        this.fuse = Fuse.of(settings.budget());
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

    Escalation escalationOr(Escalation fallback) {
        Escalation own = settings.escalation();
        if (own != null) {
            return own;
        }
        return parent != null ? parent.escalationOr(fallback) : fallback;
    }

    /** The group that an incident here is charged to: the nearest with a budget, else the root. */
    public Group payer() {
        return fuse.budget() != null || parent == null ? this : parent.payer();
    }

    public void pardon() {
        fuse.clear();
        escalations = 0;
        culprit = null;
    }

    @Override
    public String toString() {
        return parent == null ? "the root group" : "group '" + name + "'";
    }
}
