package dev.engineruntime.spring.internal.web;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.http.server.PathContainer;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

/**
 * The application's own mappings on the short paths, which win. A catch-all such as {@code /**} does not count: a
 * single-page application would answer every probe with 200.
 */
public final class OwnRoutes {

    private final EnginePaths paths;
    private final Set<String> roots;
    private final List<PathPattern> patterns;

    /** Takes every pattern of the application, relative to the dispatcher. */
    public OwnRoutes(EnginePaths paths, Stream<String> allPatterns) {
        this.paths = paths;
        this.roots = paths.shortRoots();
        this.patterns = allPatterns
                .filter(this::isOnShortPath)
                .map(pattern -> PathPatternParser.defaultInstance.parse(paths.prefix() + pattern))
                .toList();
    }

    public boolean isOnShortPath(String pattern) {
        return roots.stream().anyMatch(root -> EnginePaths.isUnder(paths.prefix() + pattern, root));
    }

    public boolean include(String path) {
        return !patterns.isEmpty()
                && patterns.stream().anyMatch(pattern -> pattern.matches(PathContainer.parsePath(path)));
    }
}
