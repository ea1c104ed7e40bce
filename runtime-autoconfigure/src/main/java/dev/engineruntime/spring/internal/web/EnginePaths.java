package dev.engineruntime.spring.internal.web;

import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.spring.internal.endpoint.EndpointRules;
import dev.engineruntime.spring.internal.endpoint.EngineEndpoint;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.actuate.endpoint.web.WebServerNamespace;
import org.springframework.context.ApplicationContext;
import org.springframework.util.StringUtils;

/**
 * The paths of the engine and of Actuator on one server. Paths are raw and relative to the context path, and {@code null} is off.
 *
 * @param shortEngine the root of the short reports and commands
 * @param shortProbes the root of the short probes
 * @param engine the root of the engine's Actuator endpoint
 * @param health the root of the health endpoint
 * @param otherEndpoints the roots of all other endpoints
 * @param actuator the roots under which everything is Actuator's
 */
public record EnginePaths(
        @Nullable String shortEngine,
        @Nullable String shortProbes,
        @Nullable String engine,
        @Nullable String health,
        List<String> otherEndpoints,
        List<String> actuator) {

    private static final EndpointId HEALTH = EndpointId.of("health");

    /** The short roots alone, for when the endpoints cannot be asked yet: filters are made before most beans are. */
    public static EnginePaths ofKeys(EngineKeys keys, String prefix) {
        return keys.located(() -> new EnginePaths(
                root("engine.web.base-path", prefix, keys.properties().web().basePath()),
                root(
                        "engine.web.probe-base-path",
                        prefix,
                        keys.properties().web().probeBasePath()),
                null,
                null,
                List.of(),
                List.of()));
    }

    static EnginePaths of(
            ApplicationContext context,
            @Nullable PathMappedEndpoints endpoints,
            String prefix,
            boolean servesActuator) {
        List<String> actuator = new ArrayList<>();
        if (endpoints != null) {
            endpoints
                    .getAdditionalPaths(WebServerNamespace.SERVER, HEALTH)
                    .forEach(path -> actuator.add(prefix + path));
        }
        if (endpoints == null || !servesActuator) {
            return new EnginePaths(null, null, null, null, List.of(), actuator);
        }
        String health = prefixed(prefix, endpoints.getPath(HEALTH));
        String engine = context.getBeanProvider(EngineEndpoint.class).getIfAvailable() == null
                ? null
                : prefixed(prefix, endpoints.getPath(EndpointRules.ID));
        List<String> allButEngine = endpoints.getAllPaths().stream()
                .map(path -> prefix + path)
                .filter(path -> !path.equals(engine))
                .toList();
        actuator.addAll(
                endpoints.getBasePath().length() > 1 ? List.of(prefix + endpoints.getBasePath()) : allButEngine);
        EnginePaths keys = ofKeys(context.getBean(EngineKeys.class), prefix);
        List<String> others =
                allButEngine.stream().filter(path -> !path.equals(health)).toList();
        return new EnginePaths(keys.shortEngine, keys.shortProbes, engine, health, others, actuator);
    }

    public static boolean isUnder(String path, String root) {
        return path.startsWith(root) && (path.length() == root.length() || path.charAt(root.length()) == '/');
    }

    /** The literal beginnings of all that the engine serves. */
    public List<String> roots() {
        return Stream.of(shortEngine, shortProbes, engine)
                .filter(Objects::nonNull)
                .distinct()
                .toList();
    }

    private static @Nullable String root(String key, String prefix, String written) {
        String path = StringUtils.trimTrailingCharacter(StringUtils.trimLeadingCharacter(written, '/'), '/');
        if (!written.isEmpty() && !path.matches("[\\w~-][\\w.~-]*(/[\\w~-][\\w.~-]*)*")) {
            throw new InvalidSetting(
                    key,
                    "'" + written + "' is not a plain path below the root.",
                    "Write it like /engine, or leave it empty to turn the short paths off.");
        }
        return path.isEmpty() ? null : prefix + "/" + path;
    }

    private static @Nullable String prefixed(String prefix, @Nullable String path) {
        return path == null ? null : prefix + path;
    }
}
