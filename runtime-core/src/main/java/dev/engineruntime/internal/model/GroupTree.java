package dev.engineruntime.internal.model;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.Escalation;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.config.GroupDraft;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.text.Spelling;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The groups of a runtime, and which of them a module belongs to. */
public final class GroupTree {

    private final EngineSettings settings;
    private final Group root;
    private final Map<String, String> declaredNames = new HashMap<>();
    private final Map<String, Group> byName = new LinkedHashMap<>();

    public GroupTree(EngineSettings settings) {
        this.settings = settings;
        GroupDraft.Settings top = settings.root();
        if (top.parent() != null || top.escalation() == Escalation.PARENT) {
            throw new InvalidSetting(
                    top.key() + (top.parent() != null ? ".parent" : ".escalation"),
                    "The root group has no parent.",
                    "Set this on a group under engine.groups instead.");
        }
        this.root = new Group("root", top, null, settings.defaults());
        settings.groups().keySet().forEach(name -> declaredNames.put(Spelling.relaxed(name), name));
        settings.groups().keySet().forEach(name -> build(name, new ArrayList<>()));
    }

    /** The root first. */
    public List<Group> all() {
        return Stream.concat(Stream.of(root), byName.values().stream()).toList();
    }

    Group groupOf(String moduleId, List<String> tags) {
        Group found = root;
        for (String tag : tags) {
            String name = declaredNames.get(Spelling.relaxed(tag));
            Group named = name == null ? found : requireNonNull(byName.get(name));
            if (!found.equals(root) && !found.equals(named)) {
                throw new InvalidSetting(
                        ModuleDeclaration.keyOf(moduleId) + ".tags",
                        "Module '" + moduleId + "' is in two groups, '" + found.name() + "' and '" + named.name()
                                + "'.",
                        "Keep one of the tags. To nest groups, set engine.groups.<name>.parent.");
            }
            found = named;
        }
        return found;
    }

    private Group build(String name, List<String> children) {
        Group built = byName.get(name);
        if (built != null) {
            return built;
        }
        GroupDraft.Settings own = requireNonNull(settings.groups().get(name));
        boolean repeated = children.contains(name);
        children.add(name);
        if (repeated) {
            throw new InvalidSetting(
                    own.key() + ".parent",
                    "Groups are each other's parents: " + String.join(" -> ", children) + ".",
                    "Remove one of the parent settings.");
        }
        String parent = own.parent();
        built = new Group(
                name,
                own,
                parent == null || isRoot(parent) ? root : build(declared(parent, own), children),
                settings.defaults());
        byName.put(name, built);
        return built;
    }

    // Reports call the root group by this name, so settings may too, unless a declared group has it.
    private boolean isRoot(String name) {
        return Spelling.relaxed(name).equals(root.name()) && !declaredNames.containsKey(root.name());
    }

    private String declared(String parent, GroupDraft.Settings child) {
        String name = declaredNames.get(Spelling.relaxed(parent));
        if (name == null) {
            throw new InvalidSetting(
                    child.key() + ".parent",
                    "There is no group '" + parent + "'."
                            + Spelling.suggestion(parent, settings.groups().keySet()),
                    "Declare it under engine.groups, or leave parent out for the root group.");
        }
        return name;
    }
}
