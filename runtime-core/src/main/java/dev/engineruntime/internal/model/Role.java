package dev.engineruntime.internal.model;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.Escalation;
import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.config.ModuleDraft;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.loop.Deadline;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What was declared under one id: a module, or a set of replicas. Crash-loop state lives here, above any instance. */
public final class Role {

    public final ModuleDefinition definition;
    public final ModuleSettings settings;
    public final Group group;
    public final RestartStrategy strategy;
    public final Escalation escalation;
    public final List<Slot> members = new ArrayList<>(1);
    public final List<Role> dependencies = new ArrayList<>(0);
    public final Set<Role> dependents = new LinkedHashSet<>(2);
    public final Fuse fuse;

    public int streak;
    public @Nullable FailureRecord firstFailure;
    public @Nullable Deadline coolsUntil;
    /** Set once a limit is crossed: a replica that fails after that shares it. */
    public Hold verdict = Hold.NONE;
    /** Its limit restarted a whole group, which sustained health has yet to forgive. */
    public boolean escalated;
    /** How often in a row admission has replaced it. */
    public int replacements;

    public long gaveUpAt;

    Role(ModuleDefinition definition, ModuleSettings settings, Group group, ModuleDraft defaults) {
        this.definition = definition;
        this.settings = settings;
        this.group = group;
        this.strategy = requireNonNullElse(settings.strategy(), group.strategy());
        this.escalation = requireNonNullElse(
                settings.escalation(),
                group.escalationOr(requireNonNullElse(defaults.chosenEscalation(), Escalation.NONE)));
        this.fuse = Fuse.of(settings.budget());
    }

    public String id() {
        return definition.id();
    }

    public boolean isUp() {
        for (Slot member : members) {
            if (member.isUp()) {
                return true;
            }
        }
        return false;
    }

    public @Nullable Role firstDependencyDown() {
        for (Role dependency : dependencies) {
            if (!dependency.isUp()) {
                return dependency;
            }
        }
        return null;
    }

    public void endStreak() {
        streak = 0;
        firstFailure = null;
        coolsUntil = null;
    }

    /** Ends the count of restarts in a row of each group that was last restarted for this role. */
    public void clearBlame() {
        escalated = false;
        for (Group above = group; above != null; above = above.parent) {
            if (equals(above.culprit)) {
                above.escalations = 0;
                above.culprit = null;
            }
        }
    }

    /** Forgets the streak, the budget's window and any verdict. */
    public void pardon() {
        endStreak();
        fuse.clear();
        verdict = Hold.NONE;
    }
}
