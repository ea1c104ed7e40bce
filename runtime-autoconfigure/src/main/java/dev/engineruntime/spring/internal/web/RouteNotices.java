package dev.engineruntime.spring.internal.web;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.internal.endpoint.EndpointRules;
import dev.engineruntime.spring.internal.endpoint.EngineRoute;
import dev.engineruntime.spring.internal.endpoint.OpenAccess;
import dev.engineruntime.spring.internal.settings.ChangingWarnings;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.health.actuate.endpoint.HealthEndpointGroups;
import org.springframework.context.ApplicationContext;

/** Logs where the status page is and who can read it, and explains each of the engine's paths that does not work. */
final class RouteNotices {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);
    private static final String MOVE_ENDPOINT = "management.endpoints.web.path-mapping.engine";

    private final EnginePaths paths;
    private final String contextPath;
    private final boolean onManagementPort;
    private final String whoCanRead;
    private final ChangingWarnings warnings;
    private final List<EngineRoute> offered;
    private final List<String> missingProbes;
    private final Set<String> divertedKinds = new HashSet<>();
    private List<String> said = List.of();

    RouteNotices(ApplicationContext context, EnginePaths paths, String contextPath) {
        this.paths = paths;
        this.contextPath = contextPath;
        this.onManagementPort = ManagementPortType.get(context.getEnvironment()) == ManagementPortType.DIFFERENT;
        this.whoCanRead = new OpenAccess(context, context.getBean(EndpointRules.class)).atStartup();
        this.warnings = context.getBean(ChangingWarnings.class);
        this.offered = context.getBean(EndpointRules.class).routes();
        this.missingProbes = missingProbes(context);
    }

    void explain(RouteTable table, Claims claims, @Nullable List<EngineRoute> narrowed) {
        List<String> lines =
                Stream.concat(page(table), shortPathsGivenUp(claims)).toList();
        lines.stream().filter(line -> !said.contains(line)).forEach(line -> log.info("{}", Text.oneLine(line)));
        said = lines;
        warnings.set(
                "routes",
                Stream.of(missingProbes.stream(), probesGivenUp(claims), endpointConflict(claims, narrowed))
                        .flatMap(found -> found)
                        .toList());
    }

    // Once for the probes and once for the rest, in words that hold nothing of the request: anyone can send one.
    void diverted(String path, String target) {
        boolean probe = paths.health() != null && target.startsWith(paths.health() + "/");
        if (divertedKinds.add(probe ? path : "reports")) {
            String asked = contextPath + (probe ? path : paths.shortEngine() + "/status");
            String works = contextPath + (probe ? target : paths.engine() + "/status");
            warnings.set(
                    asked,
                    List.of("A filter of the application, such as one that forwards to index.html, answers " + asked
                            + (probe ? "" : " and the like") + " in the engine's place. Use " + works
                            + ", and see that the filter leaves it alone."));
        }
    }

    void unreadable(@Nullable RuntimeException cause) {
        warnings.set(
                "unreadable",
                cause == null
                        ? List.of()
                        : List.of("The application's routes could not be read, so a short path may hide one. Fix the "
                                + cause.getClass().getSimpleName() + " in the log, or turn the short paths off with"
                                + " an empty engine.web.base-path and engine.web.probe-base-path."));
        if (cause != null) {
            log.warn("Reading the routes failed: {}", Text.oneLine(Text.message(Throwables.describe(cause))));
        }
    }

    private Stream<String> page(RouteTable table) {
        return Stream.of(paths.shortEngine(), paths.engine())
                .filter(root -> root != null && table.isEngine("GET", root + "/ui"))
                .limit(1)
                .map(root -> "The status page is at " + contextPath + root + "/ui"
                        + (onManagementPort ? " on the management port" : "") + ". " + whoCanRead);
    }

    private Stream<String> shortPathsGivenUp(Claims claims) {
        String root = paths.shortEngine();
        if (root == null || paths.engine() == null || root.equals(paths.engine()) || claims.isEmpty()) {
            return Stream.empty();
        }
        List<EngineRoute> lost = EngineRoute.ALL.stream()
                .filter(route -> claims.touch(root + route.template()))
                .toList();
        return lost.isEmpty()
                ? Stream.empty()
                : Stream.of("The application's routes " + Text.some(claims.below(root)) + " win over the short paths "
                        + list(root, lost) + ". Use those under " + contextPath + paths.engine()
                        + ", or move the short paths with engine.web.base-path.");
    }

    private Stream<String> probesGivenUp(Claims claims) {
        if (claims.isEmpty()) {
            return Stream.empty();
        }
        String root = paths.shortProbes();
        return Stream.of(ShortProbe.values())
                .filter(probe -> root != null && paths.health() != null && claims.include(root + "/" + probe.segment))
                .map(probe -> contextPath + root + "/" + probe.segment
                        + " belongs to the application, so it is not the engine's " + probe.group + " probe. Use "
                        + contextPath + paths.health() + "/" + probe.group
                        + ", or move the short probes with engine.web.probe-base-path.");
    }

    private Stream<String> endpointConflict(Claims claims, @Nullable List<EngineRoute> narrowed) {
        String root = paths.engine();
        if (root == null || claims.isEmpty() || claims.below(root).isEmpty() || offered.equals(narrowed)) {
            return Stream.empty();
        }
        String routes = "The application's routes " + Text.some(claims.below(root));
        if (narrowed == null) {
            return Stream.of(routes + " are below the Actuator endpoint 'engine', which answers first. Move it with "
                    + MOVE_ENDPOINT + ".");
        }
        List<EngineRoute> lost = new ArrayList<>(offered);
        lost.removeAll(narrowed);
        return Stream.of(routes + " share the root with Actuator, so the engine does not serve " + list(root, lost)
                + ". To serve them elsewhere, set " + MOVE_ENDPOINT + ".");
    }

    private String list(String root, List<EngineRoute> routes) {
        return String.join(
                ", ",
                routes.stream()
                        .map(route -> contextPath + root + route.template().replaceFirst("}/[a-z]+$", "}/{command}"))
                        .distinct()
                        .toList());
    }

    private List<String> missingProbes(ApplicationContext context) {
        String root = paths.shortProbes();
        if (root == null
                && !context.getBean(EngineKeys.class).properties().probes().enabled()) {
            return List.of();
        }
        HealthEndpointGroups groups =
                context.getBeanProvider(HealthEndpointGroups.class).getIfUnique();
        boolean exposed = paths.health() != null && groups != null;
        List<String> missing = Stream.of(ShortProbe.values())
                .filter(probe -> !exposed || groups == null || groups.get(probe.group) == null)
                .map(probe -> root == null ? probe.group : contextPath + root + "/" + probe.segment)
                .toList();
        if (missing.isEmpty()) {
            return List.of();
        }
        return List.of("No probe is served for " + String.join(" and ", missing)
                + (exposed
                        ? ", because Boot's probe groups are off. Set management.endpoint.health.probes.enabled=true."
                        : ", because the health endpoint is not exposed. Add 'health' to"
                                + " management.endpoints.web.exposure.include, and allow access to it."));
    }
}
