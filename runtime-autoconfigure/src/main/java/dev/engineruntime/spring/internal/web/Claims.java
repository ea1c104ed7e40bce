package dev.engineruntime.spring.internal.web;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import org.springframework.http.server.PathContainer;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;
import org.springframework.web.util.pattern.PatternParseException;

/**
 * The application's patterns that spell out one of the engine's roots, and so win there. A catch-all such as
 * {@code /**} claims nothing: a single-page application would answer every probe with 200.
 */
final class Claims {

    private final List<PathPattern> patterns = new ArrayList<>();

    Claims(Collection<String> roots, Collection<String> declared) {
        for (String pattern : new LinkedHashSet<>(declared)) {
            if (isUnderAny(pattern, roots)) {
                patterns.add(parse(pattern));
            }
        }
    }

    boolean isEmpty() {
        return patterns.isEmpty();
    }

    boolean include(String path) {
        if (patterns.isEmpty()) {
            return false;
        }
        try {
            PathContainer parsed = PathContainer.parsePath(path);
            return patterns.stream().anyMatch(pattern -> pattern.matches(parsed));
        } catch (IllegalArgumentException badEncoding) {
            return false;
        }
    }

    /** Whether the application has a route for a path that fits one of the engine's templates, with any id. */
    boolean touch(String template) {
        PathPattern route = parse(template);
        return include(template)
                || patterns.stream()
                        .anyMatch(pattern -> route.matches(PathContainer.parsePath(
                                pattern.getPatternString().replace('%', '_'))));
    }

    List<String> below(String root) {
        return patterns.stream()
                .map(PathPattern::getPatternString)
                .filter(pattern -> EnginePaths.isUnder(pattern, root))
                .toList();
    }

    private static boolean isUnderAny(String pattern, Collection<String> roots) {
        for (String root : roots) {
            if (EnginePaths.isUnder(pattern, root)) {
                return true;
            }
        }
        return false;
    }

    // An Ant pattern may go on after a wildcard in ways that this parser refuses. It then claims all from there on.
    private static PathPattern parse(String pattern) {
        try {
            return PathPatternParser.defaultInstance.parse(pattern);
        } catch (PatternParseException antStyle) {
            return PathPatternParser.defaultInstance.parse(pattern.replaceFirst("(?s)/[^/]*[*{}].*", "/**"));
        }
    }
}
