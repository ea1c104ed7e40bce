package dev.engineruntime.spring.internal.endpoint;

import static java.util.Objects.requireNonNull;

import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.ConfigurationCondition;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** The application has no endpoint {@code engine} of its own. Actuator refuses to start with two. */
final class EndpointIdIsFree extends SpringBootCondition implements ConfigurationCondition {

    @Override
    public ConfigurationPhase getConfigurationPhase() {
        return ConfigurationPhase.REGISTER_BEAN;
    }

    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
        ConfigurableListableBeanFactory beans = requireNonNull(context.getBeanFactory());
        for (String name : beans.getBeanNamesForType(Object.class, true, false)) {
            Endpoint endpoint = beans.findAnnotationOnBean(name, Endpoint.class, false);
            if (endpoint != null
                    && endpoint.id().equals(EndpointRules.ID.toString())
                    && beans.getType(name, false) != EngineEndpoint.class) {
                return ConditionOutcome.noMatch("bean '" + name + "' is the endpoint 'engine'");
            }
        }
        return ConditionOutcome.match("no other endpoint is named 'engine'");
    }
}
