package dev.engineruntime.spring.internal.servlet;

import dev.engineruntime.spring.internal.endpoint.EngineRoute;
import dev.engineruntime.spring.internal.web.EnginePaths;
import dev.engineruntime.spring.internal.web.WebStack;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletRegistration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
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
import org.springframework.web.servlet.function.RouterFunction;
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
        Iterator<DispatcherServletPath> paths =
                beans(DispatcherServletPath.class).iterator();
        return paths.hasNext() ? paths.next().getPrefix() : "";
    }

    @Override
    public Stream<String> patterns() {
        List<String> patterns = new ArrayList<>();
        String prefix = prefix();
        for (String pattern : dispatchedPatterns()) {
            patterns.add(prefix + pattern);
        }
        ServletContext container = servletContext();
        if (container != null) {
            for (ServletRegistration servlet :
                    container.getServletRegistrations().values()) {
                for (String mapping : servlet.getMappings()) {
                    patterns.add(mapping.endsWith("/*") ? mapping + "*" : mapping);
                }
            }
        }
        return patterns.stream();
    }

    @Override
    public Map<String, List<Resource>> resourceLocations() {
        Map<String, List<Resource>> locations = new HashMap<>();
        for (Map.Entry<String, Object> handler : urlHandlers().entrySet()) {
            if (handler.getValue() instanceof ResourceHttpRequestHandler files) {
                locations.put(prefix() + handler.getKey(), files.getLocations());
            }
        }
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
        for (WebMvcEndpointHandlerMapping mapping : beans(WebMvcEndpointHandlerMapping.class)) {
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

    private List<String> dispatchedPatterns() {
        List<String> patterns = new ArrayList<>();
        for (RequestMappingHandlerMapping mapping : beans(RequestMappingHandlerMapping.class)) {
            for (RequestMappingInfo route : mapping.getHandlerMethods().keySet()) {
                patterns.addAll(route.getPatternValues());
            }
        }
        patterns.addAll(urlHandlers().keySet());
        for (RouterFunctionMapping mapping : beans(RouterFunctionMapping.class)) {
            RouterFunction<?> router = mapping.getRouterFunction();
            if (router != null) {
                patterns.addAll(ServletRouterPatterns.of(router).toList());
            }
        }
        return patterns;
    }

    private Map<String, Object> urlHandlers() {
        Map<String, Object> handlers = new HashMap<>();
        for (AbstractUrlHandlerMapping mapping : beans(AbstractUrlHandlerMapping.class)) {
            handlers.putAll(mapping.getHandlerMap());
            for (Map.Entry<PathPattern, Object> entry :
                    mapping.getPathPatternHandlerMap().entrySet()) {
                handlers.put(entry.getKey().getPatternString(), entry.getValue());
            }
        }
        return handlers;
    }

    private @Nullable ServletContext servletContext() {
        return context instanceof WebApplicationContext web ? web.getServletContext() : null;
    }

    // Without ancestors: on a management port, the application's mappings are on another server.
    private <T> Collection<T> beans(Class<T> type) {
        return context.getBeansOfType(type).values();
    }
}
