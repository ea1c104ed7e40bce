package dev.engineruntime.spring.internal.reactive;

import dev.engineruntime.spring.internal.endpoint.EngineRoute;
import dev.engineruntime.spring.internal.web.EnginePaths;
import dev.engineruntime.spring.internal.web.WebStack;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.webflux.actuate.endpoint.web.WebFluxEndpointHandlerMapping;
import org.springframework.context.ApplicationContext;
import org.springframework.core.io.Resource;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.support.RouterFunctionMapping;
import org.springframework.web.reactive.handler.AbstractUrlHandlerMapping;
import org.springframework.web.reactive.resource.ResourceWebHandler;
import org.springframework.web.reactive.result.method.RequestMappingInfo;
import org.springframework.web.reactive.result.method.annotation.RequestMappingHandlerMapping;
import org.springframework.web.util.pattern.PathPattern;

/** The routes of WebFlux. */
record ReactiveStack(ApplicationContext context) implements WebStack {

    @Override
    public String contextPath() {
        String key = ManagementPortType.get(context.getEnvironment()) == ManagementPortType.DIFFERENT
                ? "management.server.base-path"
                : "spring.webflux.base-path";
        String written =
                Binder.get(context.getEnvironment()).bind(key, String.class).orElseGet(() -> "");
        return ("/" + written.strip()).replaceFirst("^/+", "/").replaceFirst("/$", "");
    }

    @Override
    public String prefix() {
        return "";
    }

    @Override
    public Stream<String> patterns() {
        Stream<PathPattern> mapped = Stream.concat(
                beans(RequestMappingHandlerMapping.class)
                        .flatMap(mapping -> mapping.getHandlerMethods().keySet().stream())
                        .flatMap(info -> info.getPatternsCondition().getPatterns().stream()),
                beans(AbstractUrlHandlerMapping.class).flatMap(mapping -> mapping.getHandlerMap().keySet().stream()));
        // On a management port the mapping also collects the parent context's routers, which are on another server.
        boolean hasRouters = context.getBeanNamesForType(RouterFunction.class).length > 0
                || ManagementPortType.get(context.getEnvironment()) == ManagementPortType.SAME;
        Stream<String> routed = beans(RouterFunctionMapping.class)
                .filter(mapping -> hasRouters)
                .flatMap(mapping -> Stream.ofNullable(mapping.getRouterFunction()))
                .flatMap(ReactiveRouterPatterns::of);
        return Stream.concat(mapped.map(PathPattern::getPatternString), routed);
    }

    @Override
    public Map<String, List<Resource>> resourceLocations() {
        Map<String, List<Resource>> locations = new HashMap<>();
        beans(AbstractUrlHandlerMapping.class)
                .forEach(mapping -> mapping.getHandlerMap().forEach((pattern, handler) -> {
                    if (handler instanceof ResourceWebHandler files) {
                        locations.put(pattern.getPatternString(), files.getLocations());
                    }
                }));
        return locations;
    }

    @Override
    public void narrow(String root, List<EngineRoute> kept) {
        beans(WebFluxEndpointHandlerMapping.class)
                .forEach(mapping -> Map.copyOf(mapping.getHandlerMethods())
                        .forEach((info, handler) -> narrow(mapping, info, handler, root, kept)));
    }

    private static void narrow(
            WebFluxEndpointHandlerMapping mapping,
            RequestMappingInfo info,
            HandlerMethod handler,
            String root,
            List<EngineRoute> kept) {
        String pattern =
                info.getPatternsCondition().getPatterns().iterator().next().getPatternString();
        if (EnginePaths.isUnder(pattern, root)) {
            mapping.unregisterMapping(info);
            String[] patterns = WebStack.patternsFor(
                    root, pattern, info.getMethodsCondition().getMethods(), kept);
            if (patterns.length > 0) {
                mapping.registerMapping(info.mutate().paths(patterns).build(), handler.getBean(), handler.getMethod());
            }
        }
    }

    // Without ancestors: on a management port, the application's mappings are on another server.
    private <T> Stream<T> beans(Class<T> type) {
        return context.getBeansOfType(type).values().stream();
    }
}
