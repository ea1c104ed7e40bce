package dev.engineruntime.spring.internal.health;

import dev.engineruntime.internal.host.EngineView;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.settings.EngineSwitch;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.health.actuate.endpoint.HealthEndpointGroupsPostProcessor;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.Environment;

/** The two probe indicators, their place in the groups, and a contributor per module. */
@Configuration(proxyBeanMethods = false)
public class HealthConfiguration {

    @Bean
    @ConditionalOnEnabledHealthIndicator("engine")
    @ConditionalOnMissingBean(
            name = {"engineHealthIndicator", "engineHealthContributor"},
            search = SearchStrategy.CURRENT)
    ModulesHealthContributor engineHealthContributor(HostedEngine engine) {
        return new ModulesHealthContributor(engine);
    }

    @Bean
    @Conditional(EngineSwitch.Probes.class)
    HealthIndicator engineLivenessHealthIndicator(ProbedEngines engines) {
        return new ProbeIndicator(engines, EngineView::live, EngineView::livenessReason);
    }

    @Bean
    @Conditional(EngineSwitch.Probes.class)
    HealthIndicator engineReadinessHealthIndicator(ProbedEngines engines) {
        return new ProbeIndicator(engines, EngineView::ready, EngineView::readinessReason);
    }

    @Bean
    @Lazy(false)
    ProbedEngines engineProbedEngines(HostedEngine engine, ApplicationContext context) {
        ApplicationContext parent = context.getParent();
        return new ProbedEngines(
                engine,
                parent == null
                        ? null
                        : parent.getBeanProvider(ProbedEngines.class).getIfAvailable());
    }

    // It ties with Boot's, which adds the probe groups, for last place, and comes after it by being declared later.
    @Bean
    @Order(Ordered.LOWEST_PRECEDENCE)
    HealthEndpointGroupsPostProcessor engineProbeGroups(
            EngineKeys keys, Environment environment, ObjectProvider<ApplicationAvailability> availability) {
        return groups -> new ProbeGroups(
                groups, keys.properties().probes().enabled(), environment, availability.getIfAvailable());
    }
}
