package dev.engineruntime.spring.internal.endpoint;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.actuate.autoconfigure.endpoint.jmx.JmxEndpointProperties;
import org.springframework.boot.actuate.autoconfigure.endpoint.web.WebEndpointProperties;

/** Exposes the endpoint beside {@code health} where the user has chosen nothing. The environment stays the user's. */
final class DefaultExposure implements BeanPostProcessor {

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        if (bean instanceof WebEndpointProperties web
                && web.getExposure().getInclude().isEmpty()) {
            web.getExposure().setInclude(defaults());
        } else if (bean instanceof JmxEndpointProperties jmx
                && jmx.getExposure().getInclude().isEmpty()) {
            jmx.getExposure().setInclude(defaults());
        }
        return bean;
    }

    private static Set<String> defaults() {
        return new LinkedHashSet<>(List.of("health", "engine"));
    }
}
