package dev.engineruntime.spring.internal.lastresort;

import dev.engineruntime.spring.internal.context.ApplicationExit;
import dev.engineruntime.spring.internal.context.EngineAttachment;
import dev.engineruntime.spring.internal.settings.ChangingWarnings;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.settings.EngineProperties;
import dev.engineruntime.spring.internal.story.PreviousRuns;
import dev.engineruntime.spring.internal.watch.Watch;
import java.util.List;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Arms the last resort where one of its waits is set. The keys are read at run time, so that it works in an AOT build. */
@Configuration(proxyBeanMethods = false)
public class LastResortConfiguration {

    @Bean
    EngineAttachment engineLastResort(ConfigurableApplicationContext context, EngineKeys keys) {
        return engine -> {
            EngineProperties.LastResort settings = keys.properties().lastResort();
            if (!settings.isOn()) {
                return;
            }
            if (settings.action() == EngineProperties.LastResort.Action.LIVENESS
                    && !keys.properties().probes().enabled()) {
                context.getBean(ChangingWarnings.class)
                        .set(
                                "last resort",
                                List.of(
                                        "The last resort turns liveness down, which no probe shows while engine.probes.enabled is false. Set engine.last-resort.action=exit."));
            }
            LastResort.arm(
                    context.getBean(Watch.class),
                    engine,
                    context.getBean(PreviousRuns.class),
                    () -> ApplicationExit.closeAndExitWithin(engine.shutdownBudget(), context));
        };
    }
}
