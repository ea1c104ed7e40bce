package dev.engineruntime.spring.internal.reactive;

import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.web.EnginePaths;
import dev.engineruntime.spring.internal.web.OwnRoutes;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.context.ApplicationContext;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.support.RouterFunctionMapping;
import org.springframework.web.reactive.handler.AbstractUrlHandlerMapping;
import org.springframework.web.reactive.result.method.annotation.RequestMappingHandlerMapping;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.ServerWebExchangeDecorator;
import org.springframework.web.util.pattern.PathPattern;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Tells the engine's requests from the application's. It looks at the beans once, at startup, never on an event loop. */
final class ReactiveRoutes {

    private final ApplicationContext context;
    private final EnginePaths paths;
    private final OwnRoutes own;
    private final List<RouterFunction<?>> routers;

    ReactiveRoutes(ApplicationContext context, boolean servesActuator) {
        this.context = context;
        EngineKeys keys = context.getBean(EngineKeys.class);
        this.paths = keys.located(() -> new EnginePaths(
                keys.properties().web(),
                context.getBeanProvider(PathMappedEndpoints.class).getIfAvailable(),
                "",
                servesActuator));
        Stream<PathPattern> patterns = Stream.concat(
                beans(RequestMappingHandlerMapping.class)
                        .flatMap(mapping -> mapping.getHandlerMethods().keySet().stream())
                        .flatMap(info -> info.getPatternsCondition().getPatterns().stream()),
                beans(AbstractUrlHandlerMapping.class).flatMap(mapping -> mapping.getHandlerMap().keySet().stream()));
        this.own = new OwnRoutes(paths, patterns.map(PathPattern::getPatternString));
        // On a management port the mapping also collects the parent context's routers, which are on another server.
        boolean hasRouters = context.getBeanNamesForType(RouterFunction.class).length > 0;
        this.routers = beans(RouterFunctionMapping.class)
                .<RouterFunction<?>>map(RouterFunctionMapping::getRouterFunction)
                .filter(router -> hasRouters && router != null)
                .toList();
    }

    static String pathOf(ServerWebExchange exchange) {
        return exchange.getRequest().getPath().pathWithinApplication().value();
    }

    /** An exchange whose attributes can change without the original's doing so. */
    static ServerWebExchange isolated(ServerWebExchange exchange) {
        Map<String, Object> attributes = new ConcurrentHashMap<>(exchange.getAttributes());
        return new ServerWebExchangeDecorator(exchange) {
            @Override
            public Map<String, Object> getAttributes() {
                return attributes;
            }
        };
    }

    EnginePaths paths() {
        return paths;
    }

    /** For a short path: whether the application has a mapping of its own on it. */
    Mono<Boolean> isOwn(ServerWebExchange exchange, String path) {
        if (own.include(path) || routers.isEmpty()) {
            return Mono.just(own.include(path));
        }
        // A router function does not list its patterns, so it is asked.
        ServerRequest asked = ServerRequest.create(isolated(exchange), List.of());
        return Flux.fromIterable(routers)
                .concatMap(router -> router.route(asked))
                .any(handler -> own.isOnShortPath(
                        String.valueOf(asked.attributes().get(RouterFunctions.MATCHING_PATTERN_ATTRIBUTE))));
    }

    private <T> Stream<T> beans(Class<T> type) {
        return context.getBeansOfType(type).values().stream();
    }
}
