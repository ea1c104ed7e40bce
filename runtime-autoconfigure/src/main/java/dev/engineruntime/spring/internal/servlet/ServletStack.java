package dev.engineruntime.spring.internal.servlet;

import dev.engineruntime.spring.internal.endpoint.EngineRoute;
import dev.engineruntime.spring.internal.web.EnginePaths;
import dev.engineruntime.spring.internal.web.WebStack;
import jakarta.servlet.ServletContext;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.webmvc.actuate.endpoint.web.WebMvcEndpointHandlerMapping;
import org.springframework.boot.webmvc.autoconfigure.DispatcherServletPath;
import org.springframework.context.ApplicationContext;
import org.springframework.core.io.Resource;
import org.springframework.web.context.WebApplicationContext;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.function.support.RouterFunctionMapping;
import org.springframework.web.servlet.handler.AbstractUrlHandlerMapping;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;
import org.springframework.web.servlet.resource.ResourceHttpRequestHandler;
import org.springframework.web.util.pattern.PathPattern;

/** The routes of Spring MVC, and of the servlets beside it. */
record ServletStack(ApplicationContext context) implements WebStack {

    @Override
    public String contextPath() {
        ServletContext servlets = servletContext();
        return servlets == null ? "" : servlets.getContextPath();
    }

    @Override
    public String prefix() {
        return beans(DispatcherServletPath.class)
                .map(DispatcherServletPath::getPrefix)
                .findFirst()
                .orElse("");
    }

    @Override
    public Stream<String> patterns() {
        String prefix = prefix();
        Stream<String> dispatched = Stream.of(
                        beans(RequestMappingHandlerMapping.class)
                                .flatMap(mapping -> mapping.getHandlerMethods().keySet().stream())
                                .flatMap(info -> info.getPatternValues().stream()),
                        urlHandlers().keySet().stream(),
                        beans(RouterFunctionMapping.class)
                                .flatMap(mapping -> Stream.ofNullable(mapping.getRouterFunction()))
                                .flatMap(ServletRouterPatterns::of))
                .flatMap(patterns -> patterns);
        Stream<String> servlets = Stream.ofNullable(servletContext())
                .flatMap(container -> container.getServletRegistrations().values().stream())
                .flatMap(servlet -> servlet.getMappings().stream())
                .map(mapping -> mapping.endsWith("/*") ? mapping + "*" : mapping);
        return Stream.concat(dispatched.map(pattern -> prefix + pattern), servlets);
    }

    @Override
    public Map<String, List<Resource>> resourceLocations() {
        Map<String, List<Resource>> locations = new HashMap<>();
        urlHandlers().forEach((pattern, handler) -> {
            if (handler instanceof ResourceHttpRequestHandler files) {
                locations.put(prefix() + pattern, files.getLocations());
            }
        });
        return locations;
    }

    @Override
    public void narrow(String root, List<EngineRoute> kept) {
        beans(WebMvcEndpointHandlerMapping.class)
                .forEach(mapping -> Map.copyOf(mapping.getHandlerMethods())
                        .forEach((info, handler) -> narrow(mapping, info, handler, root, kept)));
    }

    @Override
    public void matchPathFirst(String root) {
        for (WebMvcEndpointHandlerMapping mapping :
                context.getBeansOfType(WebMvcEndpointHandlerMapping.class).values()) {
            for (Map.Entry<RequestMappingInfo, HandlerMethod> route :
                    Map.copyOf(mapping.getHandlerMethods()).entrySet()) {
                RequestMappingInfo info = route.getKey();
                if (EnginePaths.isUnder(info.getPatternValues().iterator().next(), root)
                        && AcceptAfterPath.suits(info)) {
                    mapping.unregisterMapping(info);
                    mapping.registerMapping(
                            AcceptAfterPath.in(info),
                            route.getValue().getBean(),
                            route.getValue().getMethod());
                }
            }
        }
    }

    private static void narrow(
            WebMvcEndpointHandlerMapping mapping,
            RequestMappingInfo info,
            HandlerMethod handler,
            String root,
            List<EngineRoute> kept) {
        String pattern = info.getPatternValues().iterator().next();
        if (EnginePaths.isUnder(pattern, root)) {
            mapping.unregisterMapping(info);
            String[] patterns = WebStack.patternsFor(
                    root, pattern, info.getMethodsCondition().getMethods(), kept);
            if (patterns.length > 0) {
                mapping.registerMapping(info.mutate().paths(patterns).build(), handler.getBean(), handler.getMethod());
            }
        }
    }

    private Map<String, Object> urlHandlers() {
        Map<String, Object> handlers = new HashMap<>();
        beans(AbstractUrlHandlerMapping.class).forEach(mapping -> {
            handlers.putAll(mapping.getHandlerMap());
            for (Map.Entry<PathPattern, Object> entry :
                    mapping.getPathPatternHandlerMap().entrySet()) {
                handlers.put(entry.getKey().getPatternString(), entry.getValue());
            }
        });
        return handlers;
    }

    private @Nullable ServletContext servletContext() {
        return context instanceof WebApplicationContext web ? web.getServletContext() : null;
    }

    // Without ancestors: on a management port, the application's mappings are on another server.
    private <T> Stream<T> beans(Class<T> type) {
        return context.getBeansOfType(type).values().stream();
    }
}
