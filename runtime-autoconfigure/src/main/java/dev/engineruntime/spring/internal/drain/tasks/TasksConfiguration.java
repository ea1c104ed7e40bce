package dev.engineruntime.spring.internal.drain.tasks;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The drain of {@code @Async} tasks and {@code @Scheduled} runs. */
@Configuration(proxyBeanMethods = false)
public class TasksConfiguration {

    @Bean
    static CountedExecutors engineCountedExecutors(ConfigurableListableBeanFactory beans) {
        return new CountedExecutors(beans);
    }

    @Bean
    RunningTasks engineRunningTasks(CountedExecutors executors, HostedEngine engine, EngineKeys keys) {
        return new RunningTasks(executors, engine.gate(), keys);
    }
}
