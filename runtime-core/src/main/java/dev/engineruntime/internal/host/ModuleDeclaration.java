package dev.engineruntime.internal.host;

import java.util.List;
import java.util.function.Consumer;

/**
 * A module or role that a host has found.
 *
 * @param replicas zero for a plain module
 * @param injected the dependencies that were found rather than configured
 * @param checks the checks besides the module's own
 */
public record ModuleDeclaration(
        String id,
        ModuleKind kind,
        ModuleSource source,
        int replicas,
        Consumer<? super HostedOptions> options,
        List<String> injected,
        List<HealthCheck> checks) {

    public static final int MAX_REPLICAS = 10_000;

    /** The prefix of a module's configuration keys. */
    public static String keyOf(String id) {
        return "engine.modules." + id;
    }

    /** The role that this would be a replica of, or the id itself. */
    public static String roleOf(String id) {
        return id.replaceFirst("-\\d{1,4}$", "");
    }
}
