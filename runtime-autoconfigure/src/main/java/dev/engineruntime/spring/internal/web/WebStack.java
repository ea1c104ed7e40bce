package dev.engineruntime.spring.internal.web;

import dev.engineruntime.spring.internal.endpoint.EngineRoute;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.core.io.Resource;
import org.springframework.web.bind.annotation.RequestMethod;

/** What Spring MVC and WebFlux each know about one server's routes. Paths are relative to the context path. */
public interface WebStack {

    String contextPath();

    /** The path of the dispatcher servlet, or empty. */
    String prefix();

    /** Every path pattern that the application has declared. No predicate runs for it. */
    Stream<String> patterns();

    /** Where static files are served from, by the pattern that they are served under. */
    Map<String, List<Resource>> resourceLocations();

    /** Leaves Actuator's mappings below a root, which is relative to the dispatcher, with only these routes. */
    void narrow(String root, List<EngineRoute> kept);

    /** Makes Actuator's mappings below a root, which is relative to the dispatcher, cheaper for other paths to pass. */
    default void matchPathFirst(String root) {}

    /** The routes that one of the endpoint's operations serves, as patterns for it. */
    static String[] patternsFor(String root, String pattern, Set<RequestMethod> methods, List<EngineRoute> kept) {
        return kept.stream()
                .filter(route -> methods.contains(RequestMethod.valueOf(route.method())))
                .map(route -> root + route.selectors())
                .filter(narrowed -> depth(narrowed) == depth(pattern))
                .toArray(String[]::new);
    }

    private static long depth(String pattern) {
        return pattern.chars().filter(character -> character == '/').count();
    }
}
