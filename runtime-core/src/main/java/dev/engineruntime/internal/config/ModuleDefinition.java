package dev.engineruntime.internal.config;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.ModuleOptions;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A module or role as it was declared.
 *
 * @param replicas zero for a plain module
 * @param injected the dependencies that were found rather than configured
 * @param checks the checks besides the module's own
 */
public record ModuleDefinition(
        String id,
        ModuleKind kind,
        ModuleSource source,
        int replicas,
        ModuleDraft options,
        List<String> injected,
        List<HealthCheck> checks) {

    public static final int MAX_REPLICAS = 10_000;

    public ModuleDefinition {
        if (id.isBlank()) {
            throw new InvalidSetting("engine.modules", "A module's id is blank.", "Give the module a name.");
        }
    }

    public static ModuleDefinition of(
            String id, ModuleKind kind, ModuleSource source, int replicas, Consumer<ModuleOptions> options) {
        ModuleDraft draft = ModuleDraft.forModule(requireNonNull(id, "id"));
        options.accept(draft);
        return new ModuleDefinition(id, kind, source, replicas, draft, List.of(), List.of());
    }

    /** The role that this would be a replica of, or the id itself. */
    public static String roleOf(String id) {
        return id.replaceFirst("-\\d{1,4}$", "");
    }

    public List<String> moduleIds() {
        return replicas == 0
                ? List.of(id)
                : IntStream.range(0, replicas).mapToObj(i -> id + "-" + i).toList();
    }
}
