package dev.engineruntime.spring.internal.reactive;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.endpoint.EndpointRules;
import dev.engineruntime.spring.internal.endpoint.StatusPage;
import org.springframework.boot.actuate.autoconfigure.web.ManagementContextConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;

/** The short paths and the command guard, on whichever server Actuator is on. */
@ManagementContextConfiguration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
@ConditionalOnBean(HostedEngine.class)
public class ReactiveManagementConfiguration {

    /** Where Spring Security puts its filter. It cannot be moved. */
    static final int SECURITY_ORDER = -100;

    @Bean
    ShortPathWebFilter engineShortPathWebFilter(ApplicationContext context) {
        return new ShortPathWebFilter(new ReactiveRoutes(context, true), context);
    }

    @Bean
    CommandGuardWebFilter engineCommandGuardWebFilter(
            ApplicationContext context, HostedEngine engine, EndpointRules rules) {
        return new CommandGuardWebFilter(
                new ReactiveRoutes(context, true), engine, rules.allowCommands(), StatusPage.POLICY);
    }
}
