package dev.engineruntime.internal.config;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.ModuleOptions;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A module or role as it was declared. Its options have been read, so no decision has to call their author.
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

    public ModuleDefinition {
        if (id.isBlank()) {
            throw new InvalidSetting("engine.modules", "A module's id is blank.", "Give the module a name.");
        }
    }

    public static ModuleDefinition of(ModuleDeclaration declared) {
        ModuleDraft draft = ModuleDraft.forModule(requireNonNull(declared.id(), "id"));
        declared.options().accept(draft);
        return new ModuleDefinition(
                declared.id(),
                declared.kind(),
                declared.source(),
                declared.replicas(),
                draft,
                declared.injected(),
                declared.checks());
    }

    public static ModuleDefinition of(
            String id, ModuleKind kind, ModuleSource source, int replicas, Consumer<ModuleOptions> options) {
        return of(new ModuleDeclaration(id, kind, source, replicas, options, List.of(), List.of()));
    }

    public List<String> moduleIds() {
        return replicas == 0
                ? List.of(id)
                : IntStream.range(0, replicas).mapToObj(i -> id + "-" + i).toList();
    }
}
