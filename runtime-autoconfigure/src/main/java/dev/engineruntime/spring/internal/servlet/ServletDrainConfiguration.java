package dev.engineruntime.spring.internal.servlet;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.web.EventStreams;
import dev.engineruntime.spring.internal.web.ServerRoutes;
import dev.engineruntime.spring.internal.web.SharedRootEndpoints;
import jakarta.servlet.DispatcherType;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;

/** The route table and the drain, on the application's own server. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnClass(name = "org.springframework.boot.webmvc.autoconfigure.DispatcherServletPath")
public class ServletDrainConfiguration {

    // After the filters that apply forwarded headers and that observe requests, so that refusals are measured too.
    private static final int ORDER = Ordered.HIGHEST_PRECEDENCE + 10;

    @Bean
    ServerRoutes engineServerRoutes(ApplicationContext context) {
        boolean servesActuator = ManagementPortType.get(context.getEnvironment()) == ManagementPortType.SAME;
        return new ServerRoutes(context, new ServletStack(context), servesActuator);
    }

    @Bean
    static SharedRootEndpoints.Installer engineSharedRoot(Environment environment) {
        return new SharedRootEndpoints.Installer(environment);
    }

    @Bean
    FilterRegistrationBean<DrainFilter> engineDrainFilter(ApplicationContext context, ServerRoutes routes) {
        FilterRegistrationBean<DrainFilter> registration = new FilterRegistrationBean<>(new DrainFilter(
                SingletonSupplier.of(() -> context.getBean(HostedEngine.class).gate()),
                SingletonSupplier.of(() -> context.getBean(EventStreams.class)),
                routes));
        registration.setOrder(ORDER);
        registration.setDispatcherTypes(DispatcherType.REQUEST);
        return registration;
    }

    @Bean
    EventStreams engineEventStreams(HostedEngine engine, EngineKeys keys) {
        return new EventStreams(engine, keys);
    }

    @Bean
    CallableTickets engineAsyncRequests(HostedEngine engine) {
        return new CallableTickets(engine.gate());
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    @ConditionalOnClass(
            name = {
                "org.springframework.web.socket.WebSocketHandler",
                "org.springframework.web.servlet.DispatcherServlet"
            })
    static class WebSocket {

        @Bean
        ServletWebSockets engineWebSockets(HostedEngine engine) {
            return new ServletWebSockets(engine);
        }

        @Bean
        static WebSocketMappings engineWebSocketMappings(ObjectProvider<ServletWebSockets> sockets) {
            return new WebSocketMappings(sockets);
        }
    }
}
