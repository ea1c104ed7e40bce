package dev.engineruntime.spring.internal.web;

import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.spring.internal.endpoint.EndpointRules;
import dev.engineruntime.spring.internal.settings.EngineProperties;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.actuate.endpoint.web.WebServerNamespace;
import org.springframework.http.server.PathContainer;
import org.springframework.util.StringUtils;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

/** The paths of Actuator and their short forms. All are raw, and relative to the context path. */
public final class EnginePaths {

    // Odd spellings are simply not short paths: they go to the application, which has nothing there.
    private static final Pattern ROUTE = Pattern.compile("/[a-z-]+(?:/(?!\\.{1,2}(?:/|$))[^/;]+){0,2}");
    private static final EndpointId HEALTH = EndpointId.of("health");

    private final String prefix;
    private final String shortEngine;
    private final Map<String, String> probeGroups = new HashMap<>();
    private final @Nullable String engine;
    private final @Nullable String health;
    private final @Nullable PathPattern engineRoutes;
    private final List<String> management = new ArrayList<>();

    /**
     * Collects the paths of one server.
     *
     * @param prefix the path of the dispatcher servlet, or empty
     * @param servesActuator whether this is the server that Actuator is on
     */
    public EnginePaths(
            EngineProperties.Web keys, @Nullable PathMappedEndpoints endpoints, String prefix, boolean servesActuator) {
        this.prefix = prefix;
        String engineBase = base("engine.web.base-path", keys.basePath());
        String probeBase = base("engine.web.probe-base-path", keys.probeBasePath());
        this.shortEngine = servesActuator && !engineBase.isEmpty() ? prefix + engineBase : "";
        if (servesActuator && !probeBase.isEmpty()) {
            probeGroups.put(prefix + probeBase + "/live", "/liveness");
            probeGroups.put(prefix + probeBase + "/ready", "/readiness");
        }
        this.engine = endpoints == null ? null : prefixed(endpoints.getPath(EndpointRules.ID));
        this.health = endpoints == null ? null : prefixed(endpoints.getPath(HEALTH));
        this.engineRoutes = engine == null ? null : PathPatternParser.defaultInstance.parse(engine + "/**");
        if (endpoints != null) {
            endpoints
                    .getAdditionalPaths(WebServerNamespace.SERVER, HEALTH)
                    .forEach(path -> management.add(prefix + path));
            if (servesActuator) {
                Collection<String> roots = endpoints.getBasePath().length() > 1
                        ? List.of(endpoints.getBasePath())
                        : endpoints.getAllPaths();
                roots.forEach(root -> management.add(prefix + root));
            }
        }
    }

    /** Checks a base path, and gives it a leading slash and no trailing one. */
    public static String base(String key, String written) {
        String path = StringUtils.trimTrailingCharacter(StringUtils.trimLeadingCharacter(written, '/'), '/');
        if (!written.isEmpty() && !path.matches("[\\w~-][\\w.~-]*(/[\\w~-][\\w.~-]*)*")) {
            throw new InvalidSetting(
                    key,
                    "'" + written + "' is not a plain path below the root.",
                    "Write it like /engine, or leave it empty to turn the short paths off.");
        }
        return path.isEmpty() ? "" : "/" + path;
    }

    /** The literal beginnings of all short paths. */
    public Set<String> shortRoots() {
        Set<String> roots = new TreeSet<>();
        probeGroups.keySet().forEach(path -> roots.add(path.substring(0, path.lastIndexOf('/'))));
        if (!shortEngine.isEmpty()) {
            roots.add(shortEngine);
        }
        return roots;
    }

    public String prefix() {
        return prefix;
    }

    public boolean isActuator(String path) {
        for (String root : management) {
            if (isUnder(path, root)) {
                return true;
            }
        }
        return false;
    }

    public boolean isShort(String path) {
        return isProbe(path)
                || (!shortEngine.isEmpty()
                        && isUnder(path, shortEngine)
                        && ROUTE.matcher(path)
                                .region(shortEngine.length(), path.length())
                                .matches());
    }

    public boolean isProbe(String path) {
        return probeGroups.containsKey(path);
    }

    /** The Actuator path that a short path stands for, or {@code null} if that is not served or is the same. */
    public @Nullable String target(String path) {
        String group = probeGroups.get(path);
        if (group != null) {
            return health == null ? null : health + group;
        }
        return engine == null || engine.equals(shortEngine) || !isShort(path)
                ? null
                : engine + path.substring(shortEngine.length());
    }

    /** Matches as the handler mapping does, so that no spelling reaches the endpoint unnoticed. */
    public boolean isEngineEndpoint(PathContainer path) {
        return engineRoutes != null && engineRoutes.matches(path);
    }

    static boolean isUnder(String path, String root) {
        return path.startsWith(root) && (path.length() == root.length() || path.charAt(root.length()) == '/');
    }

    private @Nullable String prefixed(@Nullable String path) {
        return path == null ? null : prefix + path;
    }
}
