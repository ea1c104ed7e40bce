package dev.engineruntime.spring.internal.servlet;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.spring.internal.endpoint.EndpointRules;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.web.ActuatorCors;
import dev.engineruntime.spring.internal.web.EnginePaths;
import dev.engineruntime.spring.internal.web.ServerRoutes;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.boot.actuate.autoconfigure.endpoint.web.WebEndpointProperties;
import org.springframework.boot.actuate.autoconfigure.web.ManagementContextConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.PriorityOrdered;
import org.springframework.util.function.SingletonSupplier;

/** The short paths, CORS and the command guard, on whichever server Actuator is on. */
@ManagementContextConfiguration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnClass(name = "org.springframework.boot.webmvc.autoconfigure.DispatcherServletPath")
@ConditionalOnBean(HostedEngine.class)
public class ServletManagementConfiguration {

    private static final int DEFAULT_SECURITY_ORDER = -100;

    @Bean
    @ConditionalOnMissingBean(search = SearchStrategy.CURRENT)
    ServerRoutes engineServerRoutes(ApplicationContext context) {
        return new ServerRoutes(context, new ServletStack(context), true);
    }

    @Bean
    FilterRegistrationBean<ActuatorCorsFilter> engineCorsFilter(
            ApplicationContext context, ServerRoutes routes, EndpointRules rules) {
        FilterRegistrationBean<ActuatorCorsFilter> registration =
                new First<>(new ActuatorCorsFilter(routes, new ActuatorCors(context)));
        registration.setDispatcherTypes(DispatcherType.REQUEST);
        registration.setUrlPatterns(guardedPatterns(context, routes, rules));
        return registration;
    }

    @Bean
    FilterRegistrationBean<ShortPathFilter> engineShortPathFilter(ApplicationContext context, ServerRoutes routes) {
        List<String> patterns = shortPatterns(context, routes);
        FilterRegistrationBean<ShortPathFilter> registration =
                around(new ShortPathFilter(routes, context), context, -1);
        registration.setUrlPatterns(patterns);
        registration.setEnabled(!patterns.isEmpty());
        return registration;
    }

    @Bean
    FilterRegistrationBean<CommandGuardFilter> engineCommandGuardFilter(
            ApplicationContext context, ServerRoutes routes, EndpointRules rules) {
        FilterRegistrationBean<CommandGuardFilter> registration = around(
                new CommandGuardFilter(
                        routes,
                        new ActuatorCors(context),
                        SingletonSupplier.of(() -> context.getBean(HostedEngine.class)),
                        rules.allowCommands()),
                context,
                1);
        registration.setUrlPatterns(guardedPatterns(context, routes, rules));
        return registration;
    }

    // With commands on, no request may slip past. Without, the filters stay off the application's paths.
    private static List<String> guardedPatterns(ApplicationContext context, ServerRoutes routes, EndpointRules rules) {
        if (rules.allowCommands()) {
            return List.of("/*");
        }
        String actuator =
                routes.prefix() + context.getBean(WebEndpointProperties.class).getBasePath();
        return Stream.concat(shortPatterns(context, routes).stream(), Stream.of(actuator + "/*"))
                .toList();
    }

    private static List<String> shortPatterns(ApplicationContext context, ServerRoutes routes) {
        return EnginePaths.ofKeys(context.getBean(EngineKeys.class), routes.prefix()).roots().stream()
                .map(root -> root + "/*")
                .toList();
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

    /** Also ahead of a filter with the highest precedence, which is where applications put their CORS filter. */
    private static final class First<F extends Filter> extends FilterRegistrationBean<F> implements PriorityOrdered {

        First(F filter) {
            super(filter);
            setOrder(HIGHEST_PRECEDENCE);
        }
    }
}
