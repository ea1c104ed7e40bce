package dev.engineruntime.spring.internal.reactive;

import dev.engineruntime.spring.internal.web.ServerRoutes;
import dev.engineruntime.spring.internal.web.SharedRootEndpoints;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** The route table, on the application's own server. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
public class ReactiveRoutesConfiguration {

    @Bean
    ServerRoutes engineServerRoutes(ApplicationContext context) {
        boolean servesActuator = ManagementPortType.get(context.getEnvironment()) == ManagementPortType.SAME;
        return new ServerRoutes(context, new ReactiveStack(context), servesActuator);
    }

    @Bean
    static SharedRootEndpoints.Installer engineSharedRoot(Environment environment) {
        return new SharedRootEndpoints.Installer(environment);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.cloud.gateway.route.RouteLocator")
    static class Gateway {

        @Bean
        GatewayRoutes engineGatewayRoutes(ApplicationContext context, ServerRoutes routes) {
            return new GatewayRoutes(context, routes);
        }
    }
}
