package dev.engineruntime.spring.internal.endpoint;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.context.EngineAttachment;
import dev.engineruntime.spring.internal.settings.ChangingWarnings;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.story.PreviousRuns;
import dev.engineruntime.spring.internal.watch.Watch;
import java.util.List;
import javax.management.MBeanServer;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.endpoint.OperationFilter;
import org.springframework.boot.actuate.endpoint.OperationType;
import org.springframework.boot.actuate.endpoint.jmx.EndpointObjectNameFactory;
import org.springframework.boot.actuate.endpoint.jmx.JmxEndpointExporter;
import org.springframework.boot.actuate.endpoint.jmx.JmxEndpointsSupplier;
import org.springframework.boot.actuate.endpoint.web.WebOperation;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnSingleCandidate;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.ClassUtils;

/** The endpoint. Actuator's own rules of exposure and access decide what is served. */
@Configuration(proxyBeanMethods = false)
public class EndpointConfiguration {

    private static final List<String> JSON_MAPPERS = List.of(
            "tools.jackson.databind.ObjectMapper",
            "com.fasterxml.jackson.databind.ObjectMapper",
            "com.google.gson.Gson",
            "jakarta.json.bind.Jsonb",
            "kotlinx.serialization.json.Json");

    @Bean
    EndpointRules engineEndpointRules(ApplicationContext context, EngineKeys keys) {
        boolean hasFilters = context.containsBean("engineDrainFilter") || context.containsBean("engineDrainWebFilter");
        return new EndpointRules(
                context.getEnvironment(), keys.properties().web().showMessages(), hasFilters);
    }

    @Bean
    ChangingWarnings engineWarnings() {
        return new ChangingWarnings();
    }

    @Bean
    @ConditionalOnWebApplication
    EngineAttachment engineExposureHint(ApplicationContext context, EndpointRules rules, ChangingWarnings warnings) {
        return engine -> {
            if (context.getBeanNamesForType(EngineEndpoint.class).length == 0) {
                warnings.set(
                        "endpoint",
                        List.of("The application has an Actuator endpoint 'engine' of its own, so the"
                                + " engine's reports are not served. To serve them, give that endpoint another id."));
            } else {
                rules.explainIfLeftOut();
            }
            if (JSON_MAPPERS.stream().noneMatch(type -> ClassUtils.isPresent(type, context.getClassLoader()))) {
                warnings.set(
                        "json",
                        List.of("The application has no JSON library, so neither the probes nor the"
                                + " reports can be written. Add spring-boot-starter-jackson."));
            }
        };
    }

    @Configuration(proxyBeanMethods = false)
    @Conditional(EndpointIdIsFree.class)
    static class OwnEndpoint {

        @Bean
        static DefaultExposure engineDefaultExposure() {
            return new DefaultExposure();
        }

        @Bean
        EngineEndpoint engineEndpoint(
                HostedEngine engine,
                EndpointRules rules,
                ChangingWarnings warnings,
                PreviousRuns previousRuns,
                ObjectProvider<Watch> watch) {
            // Not injected: Spring would stop and start what depends on a lifecycle bean along with it.
            return new EngineEndpoint(engine, rules, warnings, previousRuns, watch::getObject);
        }

        @Bean
        @ConditionalOnBooleanProperty("spring.jmx.enabled")
        EngineJmxExtension engineJmxExtension(EngineEndpoint endpoint, EndpointRules rules) {
            return new EngineJmxExtension(endpoint, rules);
        }

        @Bean
        @ConditionalOnBean({JmxEndpointsSupplier.class, EndpointObjectNameFactory.class})
        @ConditionalOnSingleCandidate(MBeanServer.class)
        @ConditionalOnMissingBean(search = SearchStrategy.CURRENT)
        JmxEndpointExporter engineJmxExporter(
                MBeanServer server, EndpointObjectNameFactory names, JmxEndpointsSupplier endpoints) {
            return PlainJmxExport.of(server, names, endpoints);
        }

        @Bean
        @ConditionalOnWebApplication
        EngineWebExtension engineWebExtension(
                HostedEngine engine, EngineEndpoint endpoint, EndpointRules rules, ApplicationContext context) {
            return new EngineWebExtension(engine, endpoint, rules, context);
        }

        // Actuator would let management.endpoints.access.default open the commands along with everything else.
        @Bean
        @ConditionalOnWebApplication
        OperationFilter<WebOperation> engineCommandsFilter(EndpointRules rules) {
            return (operation, id, defaultAccess) ->
                    !EndpointRules.ID.equals(id) || operation.getType() == OperationType.READ || rules.allowCommands();
        }
    }
}
