package dev.engineruntime.spring.internal.reactive;

import dev.engineruntime.spring.internal.web.ServerRoutes;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.cloud.gateway.event.RefreshRoutesResultEvent;
import org.springframework.cloud.gateway.handler.predicate.PathRoutePredicateFactory;
import org.springframework.cloud.gateway.route.Route;
import org.springframework.cloud.gateway.route.RouteLocator;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.web.util.pattern.PathPatternParser;

/** Reads the {@code Path} predicates of Spring Cloud Gateway's routes, at the start and after each refresh. */
record GatewayRoutes(ApplicationContext context, ServerRoutes routes)
        implements SmartInitializingSingleton, ApplicationListener<RefreshRoutesResultEvent> {

    private static final Logger log = LoggerFactory.getLogger(GatewayRoutes.class);

    @Override
    public void afterSingletonsInstantiated() {
        read();
    }

    @Override
    public void onApplicationEvent(RefreshRoutesResultEvent event) {
        if (event.isSuccess()) {
            read();
        }
    }

    private void read() {
        context.getBeanProvider(RouteLocator.class)
                .ifUnique(locator -> locator.getRoutes()
                        .flatMapIterable(GatewayRoutes::patternsOf)
                        .collectList()
                        .subscribe(
                                routes::gatewayDeclares,
                                failed -> log.debug("The gateway has no routes to read, and reports why", failed)));
    }

    private static List<String> patternsOf(Route route) {
        List<String> patterns = new ArrayList<>();
        route.getPredicate().accept(predicate -> {
            if (predicate.getConfig() instanceof PathRoutePredicateFactory.Config path) {
                path.getPatterns()
                        .forEach(pattern ->
                                patterns.add(PathPatternParser.defaultInstance.initFullPathPattern(pattern)));
            }
        });
        return patterns;
    }
}
