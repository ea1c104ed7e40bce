package dev.engineruntime.spring.internal.servlet;

import dev.engineruntime.internal.host.HostedEngine;
import jakarta.servlet.DispatcherType;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.util.function.SingletonSupplier;

/** The drain, on the application's own server. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnClass(name = "org.springframework.boot.webmvc.autoconfigure.DispatcherServletPath")
public class ServletDrainConfiguration {

    // After the filters that apply forwarded headers and that observe requests, so that refusals are measured too.
    private static final int ORDER = Ordered.HIGHEST_PRECEDENCE + 10;

    @Bean
    FilterRegistrationBean<DrainFilter> engineDrainFilter(ApplicationContext context) {
        boolean servesActuator = ManagementPortType.get(context.getEnvironment()) == ManagementPortType.SAME;
        FilterRegistrationBean<DrainFilter> registration = new FilterRegistrationBean<>(new DrainFilter(
                SingletonSupplier.of(() -> context.getBean(HostedEngine.class).gate()),
                new ServletRoutes(context, servesActuator)));
        registration.setOrder(ORDER);
        registration.setDispatcherTypes(DispatcherType.REQUEST);
        return registration;
    }

    @Bean
    CallableTickets engineAsyncRequests(HostedEngine engine) {
        return new CallableTickets(engine.gate());
    }
}
