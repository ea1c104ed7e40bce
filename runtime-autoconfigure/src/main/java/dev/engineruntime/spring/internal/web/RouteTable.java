package dev.engineruntime.spring.internal.web;

import dev.engineruntime.spring.internal.endpoint.EngineRoute;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.PathContainer;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

/** Which requests are the engine's. It is immutable, and a lookup only compares paths. */
public final class RouteTable {

    private final EnginePaths paths;
    private final Claims claims;
    private final List<EngineRoute> served;
    private final Map<String, String> probes = new HashMap<>();
    private final List<Mapping> endpoint;

    /**
     * Makes the table.
     *
     * @param narrowed the routes that the endpoint is left with, or {@code null} if all below its root is its own
     */
    RouteTable(EnginePaths paths, Claims claims, @Nullable List<EngineRoute> narrowed) {
        this.paths = paths;
        this.claims = claims;
        this.served = narrowed == null ? EngineRoute.ALL : narrowed;
        for (ShortProbe probe : ShortProbe.values()) {
            String path = paths.shortProbes() + "/" + probe.segment;
            if (paths.shortProbes() != null && paths.health() != null && !claims.include(path)) {
                probes.put(path, paths.health() + "/" + probe.group);
            }
        }
        String root = paths.engine();
        if (root == null) {
            this.endpoint = List.of();
        } else if (narrowed == null) {
            this.endpoint = List.of(new Mapping(null, root + "/**"));
        } else {
            this.endpoint = narrowed.stream()
                    .map(route -> new Mapping(route.method(), root + route.template()))
                    .toList();
        }
    }

    /** The Actuator path that a short path stands for, or {@code null} if the request is to stay as it is. */
    public @Nullable String target(String method, String path) {
        if (isProbe(path)) {
            return EngineRoute.answers("GET", method) ? probes.get(path) : null;
        }
        String root = paths.shortEngine();
        if (root == null || paths.engine() == null || root.equals(paths.engine()) || !EnginePaths.isUnder(path, root)) {
            return null;
        }
        String rest = path.substring(root.length());
        return served.stream().anyMatch(route -> route.matches(method, rest)) && !claims.include(path)
                ? paths.engine() + rest
                : null;
    }

    public boolean isProbe(String path) {
        return probes.containsKey(path);
    }

    /** Matches as the handler mapping does, so that no spelling reaches the endpoint unnoticed. */
    public boolean isEndpoint(String method, String path) {
        try {
            PathContainer parsed = PathContainer.parsePath(path);
            return endpoint.stream().anyMatch(mapping -> mapping.matches(method, parsed));
        } catch (IllegalArgumentException badEncoding) {
            // The handler mapping cannot parse it either.
            return false;
        }
    }

    /** Whether it goes to the engine's endpoint, by either spelling. */
    public boolean isEngine(String method, String path) {
        return !isProbe(path) && (target(method, path) != null || isEndpoint(method, path));
    }

    /** Whether a handler mapping's pattern is one of those that short paths lead to. */
    public boolean isTargetPattern(String pattern) {
        return (paths.engine() != null && EnginePaths.isUnder(pattern, paths.engine()))
                || (paths.health() != null && EnginePaths.isUnder(pattern, paths.health()));
    }

    /** Whether it goes to Actuator, and so is neither refused nor waited for. */
    public boolean isManagement(String method, String path) {
        // By index, since an iterator would be made for each request of the application.
        for (int i = 0; i < paths.actuator().size(); i++) {
            if (EnginePaths.isUnder(path, paths.actuator().get(i))) {
                return true;
            }
        }
        String root = paths.engine();
        return target(method, path) != null
                || (root != null && EnginePaths.isUnder(path, root) && isEndpoint(method, path));
    }

    private record Mapping(@Nullable String method, PathPattern pattern) {

        Mapping(@Nullable String method, String pattern) {
            this(method, PathPatternParser.defaultInstance.parse(pattern));
        }

        boolean matches(String asked, PathContainer path) {
            return (method == null || EngineRoute.answers(method, asked)) && pattern.matches(path);
        }
    }
}
