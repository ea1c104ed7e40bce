package dev.engineruntime.spring.internal.servlet;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.spring.internal.endpoint.EndpointRules;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.web.EnginePaths;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.boot.actuate.autoconfigure.endpoint.web.WebEndpointProperties;
import org.springframework.boot.actuate.autoconfigure.web.ManagementContextConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.util.function.SingletonSupplier;

/** The short paths and the command guard, on whichever server Actuator is on. */
@ManagementContextConfiguration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnClass(name = "org.springframework.boot.webmvc.autoconfigure.DispatcherServletPath")
@ConditionalOnBean(HostedEngine.class)
public class ServletManagementConfiguration {

    private static final int DEFAULT_SECURITY_ORDER = -100;

    @Bean
    FilterRegistrationBean<ShortPathFilter> engineShortPathFilter(ApplicationContext context, EngineKeys keys) {
        ServletRoutes routes = new ServletRoutes(context, true);
        Set<String> roots = shortRoots(keys, routes);
        FilterRegistrationBean<ShortPathFilter> registration =
                around(new ShortPathFilter(routes, context), context, -1);
        registration.setUrlPatterns(roots.stream().map(root -> root + "/*").toList());
        registration.setEnabled(!roots.isEmpty());
        return registration;
    }

    @Bean
    FilterRegistrationBean<CommandGuardFilter> engineCommandGuardFilter(
            ApplicationContext context, EngineKeys keys, EndpointRules rules) {
        ServletRoutes routes = new ServletRoutes(context, true);
        FilterRegistrationBean<CommandGuardFilter> registration = around(
                new CommandGuardFilter(
                        routes, SingletonSupplier.of(() -> context.getBean(HostedEngine.class)), rules.allowCommands()),
                context,
                1);
        // With commands on, no request may slip past. Without, it serves only the page, and stays off the application's
        // paths.
        if (!rules.allowCommands()) {
            String actuator = routes.dispatcherPrefix()
                    + context.getBean(WebEndpointProperties.class).getBasePath();
            registration.setUrlPatterns(Stream.concat(shortRoots(keys, routes).stream(), Stream.of(actuator))
                    .map(root -> root + "/*")
                    .toList());
        }
        return registration;
    }

    // The endpoints are not asked for yet: filters are made before most beans are.
    private static Set<String> shortRoots(EngineKeys keys, ServletRoutes routes) {
        return keys.located(
                () -> new EnginePaths(keys.properties().web(), null, routes.dispatcherPrefix(), true).shortRoots());
    }

    private static <F extends Filter> FilterRegistrationBean<F> around(
            F filter, ApplicationContext context, int offsetFromSecurity) {
        long security = context.getEnvironment()
                .getProperty("spring.security.filter.order", Integer.class, DEFAULT_SECURITY_ORDER);
        FilterRegistrationBean<F> registration = new FilterRegistrationBean<>(filter);
        long order = security + offsetFromSecurity;
        if (order != (int) order) {
            throw new InvalidSetting(
                    "spring.security.filter.order",
                    "The engine's filters must stand on both sides of the security filter.",
                    "Move it by one.");
        }
        registration.setOrder((int) order);
        registration.setDispatcherTypes(DispatcherType.REQUEST);
        return registration;
    }
}
