package dev.engineruntime.spring.internal.work.scheduled;

import dev.engineruntime.spring.internal.watch.WatchSettings;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.core.Ordered;
import org.springframework.scheduling.annotation.SchedulingConfigurer;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;

/** The hooks into Spring's scheduling. Without {@code @EnableScheduling}, nothing calls them. */
@Configuration(proxyBeanMethods = false)
public class ScheduledJobsConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static ScheduledMethods engineScheduledMethods(ConfigurableListableBeanFactory beans) {
        return new ScheduledMethods(beans);
    }

    @Bean
    ScheduledJobs engineScheduledJobs(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        return new ScheduledJobs(beans, settings.mayNeed(ScheduledJob.KIND));
    }

    // Runs first, so that tasks which the application's configurers schedule at once are watched too.
    @Bean
    SchedulingConfigurer engineFirstSchedulingConfigurer(ScheduledJobs jobs) {
        return new First(jobs);
    }

    private record First(ScheduledJobs jobs) implements SchedulingConfigurer, Ordered {

        @Override
        public void configureTasks(ScheduledTaskRegistrar registrar) {
            jobs.watch(registrar);
        }

        @Override
        public int getOrder() {
            return HIGHEST_PRECEDENCE;
        }
    }
}
