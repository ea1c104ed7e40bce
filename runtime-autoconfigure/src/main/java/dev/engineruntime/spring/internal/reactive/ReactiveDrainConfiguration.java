package dev.engineruntime.spring.internal.reactive;

import dev.engineruntime.internal.host.HostedEngine;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The drain, on the application's own server. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
public class ReactiveDrainConfiguration {

    @Bean
    DrainWebFilter engineDrainWebFilter(ApplicationContext context, HostedEngine engine) {
        boolean servesActuator = ManagementPortType.get(context.getEnvironment()) == ManagementPortType.SAME;
        return new DrainWebFilter(engine.gate(), new ReactiveRoutes(context, servesActuator), context);
    }
}
