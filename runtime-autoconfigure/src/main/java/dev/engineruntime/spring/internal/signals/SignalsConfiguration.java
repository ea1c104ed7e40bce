package dev.engineruntime.spring.internal.signals;

import dev.engineruntime.EngineEvent;
import dev.engineruntime.spring.internal.context.EngineAttachment;
import dev.engineruntime.spring.internal.kubernetes.PodEvents;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.watch.Watch;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.audit.AuditEventRepository;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.ResolvableType;

/** Each signal has its own queue of events, so that a slow one delays no other. */
@Configuration(proxyBeanMethods = false)
public class SignalsConfiguration {

    @Bean
    EngineAttachment engineApplicationEvents(ConfigurableApplicationContext context) {
        return engine -> engine.subscribe("events", event -> {
            if (context.isActive()) {
                context.publishEvent(new PayloadApplicationEvent<EngineEvent>(
                        engine, event, ResolvableType.forClass(EngineEvent.class)));
            }
        });
    }

    @Bean
    EngineAttachment engineAuditEvents(ObjectProvider<AuditEventRepository> repository) {
        return engine -> repository.ifUnique(audit -> engine.subscribe("audit", new AuditTrail(audit)));
    }

    @Bean
    EngineAttachment engineTerminationLog(EngineKeys keys) {
        TerminationLog log = new TerminationLog(keys.properties().terminationLog());
        return engine -> {
            if (log.isWanted()) {
                engine.subscribe("termination-log", log);
                engine.onBreakdown(log::breakdownChanged);
                engine.onLastResort(log::lastResortChanged);
            }
        };
    }

    @Bean
    EngineAttachment engineKubernetesEvents(ConfigurableApplicationContext context, EngineKeys keys) {
        return engine -> {
            if (keys.properties().kubernetes().events()) {
                PodEvents.begin(
                        context,
                        engine,
                        Boolean.TRUE.equals(keys.properties().web().showMessages()));
            }
        };
    }

    @Bean
    HookObservations engineObservations(ObjectProvider<ObservationRegistry> registry) {
        return new HookObservations(registry);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "io.micrometer.core.instrument.MeterRegistry")
    static class Meters {

        @Bean
        EngineAttachment engineMeters(ObjectProvider<MeterRegistry> registry, ObjectProvider<Watch> watches) {
            return engine -> registry.ifUnique(meters -> {
                Watch watch = watches.getObject();
                new EngineMeters(engine, meters)
                        .register(engine.allowsDynamicModules()
                                || watch.settings().mayNeedAny());
                WorkMeters ofWork = new WorkMeters(watch, meters);
                watch.afterEachRound(ofWork::follow);
                engine.onLastResort(ofWork::count);
                // Adopted work is also read by its module's check, so its state can change between two polls.
                engine.subscribe("work-meters", event -> {
                    if (event.type().equals("work_changed")) {
                        ofWork.follow();
                    }
                });
            });
        }
    }
}
