package dev.engineruntime.spring.internal.servlet;

import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.web.EnginePaths;
import dev.engineruntime.spring.internal.web.OwnRoutes;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.webmvc.autoconfigure.DispatcherServletPath;
import org.springframework.context.ApplicationContext;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.support.RouterFunctionMapping;
import org.springframework.web.servlet.handler.AbstractUrlHandlerMapping;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;
import org.springframework.web.util.ServletRequestPathUtils;

/** Tells the engine's requests from the application's. It looks at the context's beans on the first request. */
final class ServletRoutes {

    private final ApplicationContext context;
    private final Supplier<EnginePaths> paths;
    private final Supplier<OwnRoutes> own;
    private final Supplier<List<RouterFunction<?>>> routers;

    ServletRoutes(ApplicationContext context, boolean servesActuator) {
        this.context = context;
        this.paths = SingletonSupplier.of(() -> new EnginePaths(
                context.getBean(EngineKeys.class).properties().web(),
                context.getBeanProvider(PathMappedEndpoints.class).getIfAvailable(),
                dispatcherPrefix(),
                servesActuator));
        this.own = SingletonSupplier.of(() -> new OwnRoutes(paths(), patterns()));
        this.routers = SingletonSupplier.of(() -> beans(RouterFunctionMapping.class)
                .<RouterFunction<?>>map(RouterFunctionMapping::getRouterFunction)
                .filter(Objects::nonNull)
                .toList());
    }

    static String pathOf(HttpServletRequest request) {
        return request.getRequestURI().substring(request.getContextPath().length());
    }

    EnginePaths paths() {
        return paths.get();
    }

    String dispatcherPrefix() {
        return beans(DispatcherServletPath.class)
                .map(DispatcherServletPath::getPrefix)
                .findFirst()
                .orElse("");
    }

    /** Whether this is a short path on which the application has no mapping of its own. */
    boolean isShort(HttpServletRequest request, String path) {
        return paths().isShort(path) && !own.get().include(path) && !hasOwnServlet(request) && !hasOwnRouter(request);
    }

    private boolean hasOwnServlet(HttpServletRequest request) {
        String pattern = request.getHttpServletMapping().getPattern();
        String prefix = paths().prefix();
        return pattern.length() > 1
                && pattern.startsWith(prefix)
                && own.get().isOnShortPath(pattern.substring(prefix.length()));
    }

    // A router function does not list its patterns, so it is asked.
    private boolean hasOwnRouter(HttpServletRequest request) {
        for (RouterFunction<?> router : routers.get()) {
            HttpServletRequest copy = new IsolatedRequest(request);
            ServletRequestPathUtils.parseAndCache(copy);
            ServerRequest asked = ServerRequest.create(copy, List.of());
            if (router.route(asked).isPresent()
                    && own.get()
                            .isOnShortPath(String.valueOf(
                                    asked.attributes().get(RouterFunctions.MATCHING_PATTERN_ATTRIBUTE)))) {
                return true;
            }
        }
        return false;
    }

    private Stream<String> patterns() {
        return Stream.concat(
                beans(RequestMappingHandlerMapping.class)
                        .flatMap(mapping -> mapping.getHandlerMethods().keySet().stream())
                        .flatMap(info -> info.getPatternValues().stream()),
                beans(AbstractUrlHandlerMapping.class).flatMap(mapping -> mapping.getHandlerMap().keySet().stream()));
    }

    // Without ancestors: on a management port, the application's mappings are on another server.
    private <T> Stream<T> beans(Class<T> type) {
        return context.getBeansOfType(type).values().stream();
    }
}
