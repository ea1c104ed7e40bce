package dev.engineruntime.spring;

import dev.engineruntime.spring.internal.context.RuntimeConfiguration;
import dev.engineruntime.spring.internal.drain.DrainConfiguration;
import dev.engineruntime.spring.internal.drain.http.ReactiveDrainConfiguration;
import dev.engineruntime.spring.internal.drain.http.ServletDrainConfiguration;
import dev.engineruntime.spring.internal.drain.tasks.TasksConfiguration;
import dev.engineruntime.spring.internal.endpoint.EndpointConfiguration;
import dev.engineruntime.spring.internal.health.HealthConfiguration;
import dev.engineruntime.spring.internal.lastresort.LastResortConfiguration;
import dev.engineruntime.spring.internal.reactive.ReactiveRoutesConfiguration;
import dev.engineruntime.spring.internal.servlet.ServletRoutesConfiguration;
import dev.engineruntime.spring.internal.settings.EngineSwitch;
import dev.engineruntime.spring.internal.signals.SignalsConfiguration;
import dev.engineruntime.spring.internal.story.StoryConfiguration;
import dev.engineruntime.spring.internal.work.WorkConfiguration;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportRuntimeHints;

/** Gives the application an {@code EngineRuntime} bean that runs its module beans. Name it only to order or exclude it. */
@AutoConfiguration(
        afterName = {
            "org.springframework.boot.actuate.autoconfigure.endpoint.jmx.JmxEndpointAutoConfiguration",
            "org.springframework.boot.health.autoconfigure.actuate.endpoint.AvailabilityProbesAutoConfiguration",
            "org.springframework.boot.health.autoconfigure.actuate.endpoint.HealthEndpointAutoConfiguration"
        })
@Conditional(EngineSwitch.WholeRuntime.class)
@Import({
    RuntimeConfiguration.class,
    HealthConfiguration.class,
    EndpointConfiguration.class,
    SignalsConfiguration.class,
    StoryConfiguration.class,
    WorkConfiguration.class,
    LastResortConfiguration.class,
    DrainConfiguration.class,
    TasksConfiguration.class,
    ServletRoutesConfiguration.class,
    ServletDrainConfiguration.class,
    ReactiveRoutesConfiguration.class,
    ReactiveDrainConfiguration.class
})
@ImportRuntimeHints(EngineRuntimeHints.class)
public final class EngineAutoConfiguration {

    EngineAutoConfiguration() {}
}
