package dev.engineruntime.spring.internal.drain.http;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.drain.websocket.ServletWebSockets;
import dev.engineruntime.spring.internal.drain.websocket.WebSocketMappings;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.web.ServerRoutes;
import jakarta.servlet.DispatcherType;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.util.function.SingletonSupplier;

/** The drain of requests, streams and WebSocket sessions, on the application's own server. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnClass(name = "org.springframework.boot.webmvc.autoconfigure.DispatcherServletPath")
public class ServletDrainConfiguration {

    // After the filters that apply forwarded headers and that observe requests, so that refusals are measured too.
    private static final int ORDER = Ordered.HIGHEST_PRECEDENCE + 10;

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
