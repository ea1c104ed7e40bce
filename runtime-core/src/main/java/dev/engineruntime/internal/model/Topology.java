package dev.engineruntime.internal.model;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.internal.config.DeclaredOrder;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.config.ModuleDraft;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.config.SettingsResolver;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.ModuleDeclaration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The modules of a runtime, in declared order, with their dependencies and groups. */
public final class Topology {

    private final ModuleDraft defaults;
    private final GroupTree groups;
    private final Map<String, Role> roles = new LinkedHashMap<>();
    private final Map<String, Slot> slots = new LinkedHashMap<>();
    private final UnpublishedChanges changes;
    private long declared;

    public Topology(EngineSettings settings, UnpublishedChanges changes) {
        this.changes = changes;
        this.defaults = settings.defaults();
        this.groups = new GroupTree(settings);
    }

    /** Adds modules that are given in any order. */
    public void addAll(List<ModuleDefinition> definitions) {
        if (definitions.isEmpty()) {
            return;
        }
        Map<String, Role> unsorted = new HashMap<>();
        Map<String, List<String>> dependencies = new LinkedHashMap<>();
        for (ModuleDefinition definition : definitions) {
            Role role = prepare(definition);
            if (unsorted.put(role.id(), role) != null) {
                throw duplicate(role.id());
            }
            dependencies.put(role.id(), role.settings().dependsOn());
        }
        DeclaredOrder.of(dependencies).forEach(id -> insert(requireNonNull(unsorted.get(id))));
    }

    /** Adds a module after all others. */
    public Role add(ModuleDefinition definition) {
        Role role = prepare(definition);
        insert(role);
        return role;
    }

    public void remove(Role role) {
        roles.remove(role.id());
        role.unlink();
        for (Slot member : role.members()) {
            slots.remove(member.id());
            role.group().remove(member);
            member.removed();
        }
    }

    public Collection<Role> roles() {
        return Collections.unmodifiableCollection(roles.values());
    }

    public Collection<Slot> slots() {
        return Collections.unmodifiableCollection(slots.values());
    }

    /** Of roles and modules alike. */
    public Stream<String> ids() {
        return Stream.concat(roles.keySet().stream(), slots.keySet().stream());
    }

    public List<Group> groups() {
        return groups.all();
    }

    /** The module with this id, or the replicas of the role, or nothing. */
    public List<Slot> find(String id) {
        Role role = roles.get(id);
        Slot slot = slots.get(id);
        return role != null ? role.members() : slot != null ? List.of(slot) : List.of();
    }

    private Role prepare(ModuleDefinition definition) {
        ModuleSettings settings = SettingsResolver.resolve(definition, defaults);
        return new Role(definition, settings, groups.groupOf(definition.id(), settings.tags()), defaults, changes);
    }

    private void insert(Role role) {
        List<String> ids = role.definition().moduleIds();
        for (String id : ids) {
            if (slots.containsKey(id) || roles.containsKey(id) || slots.containsKey(role.id())) {
                throw duplicate(slots.containsKey(role.id()) ? role.id() : id);
            }
        }
        List<Role> dependencies = new ArrayList<>();
        for (String id : role.settings().dependsOn()) {
            Role dependency = roles.get(id);
            if (dependency == null) {
                throw DeclaredOrder.unknownDependency(role.id(), id, roles.keySet());
            }
            dependencies.add(dependency);
        }
        roles.put(role.id(), role);
        List<Slot> members = new ArrayList<>(ids.size());
        for (String id : ids) {
            members.add(new Slot(id, role, declared++));
        }
        role.link(members, dependencies);
        for (Slot member : members) {
            slots.put(member.id(), member);
            // What stands alone is in nobody else's scope.
            if (!role.standsAlone()) {
                role.group().add(member);
            }
            member.changed();
        }
    }

    private static InvalidSetting duplicate(String id) {
        return new InvalidSetting(
                ModuleDeclaration.keyOf(id),
                "Two modules have the id '" + id + "'.",
                "Rename one. A role's replicas take the ids <role>-0 and up.");
    }
}
