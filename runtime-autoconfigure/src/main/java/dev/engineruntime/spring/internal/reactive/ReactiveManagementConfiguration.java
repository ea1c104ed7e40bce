package dev.engineruntime.spring.internal.reactive;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.endpoint.EndpointRules;
import dev.engineruntime.spring.internal.endpoint.StatusPage;
import dev.engineruntime.spring.internal.web.ActuatorCors;
import dev.engineruntime.spring.internal.web.ServerRoutes;
import org.springframework.boot.actuate.autoconfigure.web.ManagementContextConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;

/** The short paths, CORS and the command guard, on whichever server Actuator is on. */
@ManagementContextConfiguration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
@ConditionalOnBean(HostedEngine.class)
public class ReactiveManagementConfiguration {

    /** Where Spring Security puts its filter. It cannot be moved. */
    static final int SECURITY_ORDER = -100;

    @Bean
    @ConditionalOnMissingBean(search = SearchStrategy.CURRENT)
    ServerRoutes engineServerRoutes(ApplicationContext context) {
        return new ServerRoutes(context, new ReactiveStack(context), true);
    }

    @Bean
    ActuatorCorsWebFilter engineCorsWebFilter(ApplicationContext context, ServerRoutes routes) {
        return new ActuatorCorsWebFilter(routes, new ActuatorCors(context));
    }

    @Bean
    ShortPathWebFilter engineShortPathWebFilter(ApplicationContext context, ServerRoutes routes) {
        return new ShortPathWebFilter(routes, context);
    }

    @Bean
    CommandGuardWebFilter engineCommandGuardWebFilter(
            ApplicationContext context, ServerRoutes routes, HostedEngine engine, EndpointRules rules) {
        return new CommandGuardWebFilter(
                routes, new ActuatorCors(context), engine, rules.allowCommands(), StatusPage.POLICY);
    }
}
