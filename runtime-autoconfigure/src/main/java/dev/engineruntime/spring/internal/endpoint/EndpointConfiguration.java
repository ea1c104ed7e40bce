package dev.engineruntime.spring.internal.endpoint;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.context.EngineAttachment;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import org.springframework.boot.actuate.endpoint.OperationFilter;
import org.springframework.boot.actuate.endpoint.OperationType;
import org.springframework.boot.actuate.endpoint.web.WebOperation;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The endpoint's beans always exist. Actuator's own rules of exposure and access decide what is served. */
@Configuration(proxyBeanMethods = false)
public class EndpointConfiguration {

    @Bean
    static DefaultExposure engineDefaultExposure() {
        return new DefaultExposure();
    }

    @Bean
    EndpointRules engineEndpointRules(ApplicationContext context, EngineKeys keys) {
        boolean hasFilters = context.containsBean("engineDrainFilter") || context.containsBean("engineDrainWebFilter");
        return new EndpointRules(
                context.getEnvironment(), keys.properties().web().showMessages(), hasFilters);
    }

    @Bean
    EngineEndpoint engineEndpoint(HostedEngine engine, EndpointRules rules) {
        return new EngineEndpoint(engine, rules);
    }

    @Bean
    @ConditionalOnBooleanProperty("spring.jmx.enabled")
    EngineJmxExtension engineJmxExtension(EngineEndpoint endpoint, EndpointRules rules) {
        return new EngineJmxExtension(endpoint, rules);
    }

    @Bean
    @ConditionalOnWebApplication
    EngineWebExtension engineWebExtension(HostedEngine engine, EngineEndpoint endpoint, EndpointRules rules) {
        return new EngineWebExtension(engine, endpoint, rules);
    }

    // Actuator would let management.endpoints.access.default open the commands along with everything else.
    @Bean
    @ConditionalOnWebApplication
    OperationFilter<WebOperation> engineCommandsFilter(EndpointRules rules) {
        return (operation, id, defaultAccess) ->
                !EndpointRules.ID.equals(id) || operation.getType() == OperationType.READ || rules.allowCommands();
    }

    @Bean
    @ConditionalOnWebApplication
    EngineAttachment engineExposureHint(EndpointRules rules) {
        return engine -> rules.explainIfLeftOut();
    }
}
