package dev.engineruntime.internal.config;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.text.Spelling;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.function.Predicate;

/** Sorts modules so that dependencies come first, and ties keep the order in which they were given. */
public final class DeclaredOrder {

    private DeclaredOrder() {}

    /** Takes each id with its dependencies. */
    public static List<String> of(Map<String, List<String>> dependencies) {
        Map<String, Vertex> vertices = new LinkedHashMap<>();
        dependencies.forEach((id, needs) -> vertices.put(id, new Vertex(id, vertices.size(), needs)));
        Queue<Vertex> ready = new PriorityQueue<>(Comparator.comparingInt(vertex -> vertex.position));
        for (Vertex vertex : vertices.values()) {
            for (String need : vertex.needs) {
                Vertex dependency = vertices.get(need);
                if (dependency == null) {
                    throw unknownDependency(vertex.id, need, vertices.keySet());
                }
                dependency.dependents.add(vertex);
            }
            if (vertex.unmet == 0) {
                ready.add(vertex);
            }
        }
        List<String> order = new ArrayList<>(vertices.size());
        for (Vertex next = ready.poll(); next != null; next = ready.poll()) {
            order.add(next.id);
            for (Vertex dependent : next.dependents) {
                if (--dependent.unmet == 0) {
                    ready.add(dependent);
                }
            }
        }
        if (order.size() < vertices.size()) {
            throw cycleIn(vertices);
        }
        return order;
    }

    public static InvalidSetting unknownDependency(String id, String missing, Collection<String> known) {
        List<String> others = known.stream().filter(other -> !other.equals(id)).toList();
        String role = ModuleDeclaration.roleOf(missing);
        return new InvalidSetting(
                ModuleDeclaration.keyOf(id) + ".depends-on",
                "A dependency is not a module: " + id + " -> " + missing + "." + Spelling.suggestion(missing, others),
                others.contains(role)
                        ? "If it is a replica, depend on its role '" + role + "'."
                        : "Correct the id, or declare the module.");
    }

    // Every vertex that is left has a dependency that is left, so following them must come round.
    private static InvalidSetting cycleIn(Map<String, Vertex> vertices) {
        Predicate<String> isUnsorted = id -> requireNonNull(vertices.get(id)).unmet > 0;
        Set<String> walked = new LinkedHashSet<>();
        String at = vertices.keySet().stream().filter(isUnsorted).findFirst().orElseThrow();
        while (walked.add(at)) {
            at = requireNonNull(vertices.get(at)).needs.stream()
                    .filter(isUnsorted)
                    .findFirst()
                    .orElseThrow();
        }
        List<String> path = new ArrayList<>(walked);
        path.add(at);
        return new InvalidSetting(
                ModuleDeclaration.keyOf(at) + ".depends-on",
                "Modules depend on each other in a cycle: "
                        + String.join(" -> ", path.subList(path.indexOf(at), path.size())) + ".",
                "Remove one of these dependencies. They come from depends-on, @DependsOn and injected beans.");
    }

    private static final class Vertex {

        private final String id;
        private final int position;
        private final List<String> needs;
        private final List<Vertex> dependents = new ArrayList<>();
        private int unmet;

        Vertex(String id, int position, List<String> needs) {
            this.id = id;
            this.position = position;
            this.needs = needs;
            this.unmet = needs.size();
        }
    }
}
