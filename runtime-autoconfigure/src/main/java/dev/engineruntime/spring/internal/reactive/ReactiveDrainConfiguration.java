package dev.engineruntime.spring.internal.reactive;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.web.EventStreams;
import dev.engineruntime.spring.internal.web.ServerRoutes;
import dev.engineruntime.spring.internal.web.SharedRootEndpoints;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** The route table and the drain, on the application's own server. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
public class ReactiveDrainConfiguration {

    @Bean
    ServerRoutes engineServerRoutes(ApplicationContext context) {
        boolean servesActuator = ManagementPortType.get(context.getEnvironment()) == ManagementPortType.SAME;
        return new ServerRoutes(context, new ReactiveStack(context), servesActuator);
    }

    @Bean
    static SharedRootEndpoints.Installer engineSharedRoot(Environment environment) {
        return new SharedRootEndpoints.Installer(environment);
    }

    @Bean
    EventStreams engineEventStreams(HostedEngine engine, EngineKeys keys) {
        return new EventStreams(engine, keys);
    }

    @Bean
    DrainWebFilter engineDrainWebFilter(
            ApplicationContext context, HostedEngine engine, EventStreams streams, ServerRoutes routes) {
        return new DrainWebFilter(engine.gate(), streams, routes, context);
    }

    @Bean
    ReactiveWebSockets engineWebSockets(HostedEngine engine) {
        return new ReactiveWebSockets(engine);
    }

    @Bean
    static ReactiveWebSockets.Installer engineWebSocketAdapter(ObjectProvider<ReactiveWebSockets> sockets) {
        return new ReactiveWebSockets.Installer(sockets);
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
