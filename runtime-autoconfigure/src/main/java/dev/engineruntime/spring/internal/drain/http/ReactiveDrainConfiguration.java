package dev.engineruntime.spring.internal.drain.http;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.drain.websocket.ReactiveWebSockets;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.web.ServerRoutes;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The drain of requests, streams and WebSocket sessions, on the application's own server. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
public class ReactiveDrainConfiguration {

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
}
