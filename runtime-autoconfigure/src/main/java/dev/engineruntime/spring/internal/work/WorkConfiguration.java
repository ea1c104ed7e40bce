package dev.engineruntime.spring.internal.work;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.settings.ChangingWarnings;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.watch.Watch;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import dev.engineruntime.spring.internal.work.async.AsyncMethods;
import dev.engineruntime.spring.internal.work.binding.InputBindings;
import dev.engineruntime.spring.internal.work.jms.JmsContainers;
import dev.engineruntime.spring.internal.work.jvm.Deadlocks;
import dev.engineruntime.spring.internal.work.jvm.EarlyDeaths;
import dev.engineruntime.spring.internal.work.jvm.PoolBeans;
import dev.engineruntime.spring.internal.work.kafka.KafkaContainers;
import dev.engineruntime.spring.internal.work.mqtt.MqttAdapters;
import dev.engineruntime.spring.internal.work.quartz.QuartzJobs;
import dev.engineruntime.spring.internal.work.rabbit.RabbitContainers;
import dev.engineruntime.spring.internal.work.redis.RedisContainers;
import dev.engineruntime.spring.internal.work.scheduled.ScheduledJobsConfiguration;
import dev.engineruntime.spring.internal.work.sqs.SqsContainers;
import dev.engineruntime.spring.internal.work.streams.StreamsClients;
import java.util.List;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Role;

/** The watch, and a source of work for each library that the application has. */
@Configuration(proxyBeanMethods = false)
@Import({ScheduledJobsConfiguration.class})
public class WorkConfiguration {

    @Bean
    WatchSettings engineWatchSettings(EngineKeys keys) {
        return keys.located(() -> new WatchSettings(keys.properties()));
    }

    @Bean
    Watch engineWatch(
            ConfigurableApplicationContext context,
            HostedEngine engine,
            WatchSettings settings,
            ChangingWarnings warnings) {
        return new Watch(context, engine, settings, warnings::set, watch -> JvmSources.of(context, watch));
    }

    @Bean
    PoolBeans enginePoolBeans(ConfigurableApplicationContext context) {
        return new PoolBeans(context.getBeanFactory());
    }

    @Bean
    static EarlyDeaths engineEarlyDeaths() {
        return new EarlyDeaths();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static AsyncMethods engineAsyncMethods(ConfigurableListableBeanFactory beans) {
        return new AsyncMethods(beans);
    }

    @Bean
    BackgroundWork.Source engineDeadlocks(WatchSettings settings) {
        List<Deadlocks> one = ModuleLayer.boot().findModule("java.management").isPresent()
                ? List.of(new Deadlocks(settings.interval()))
                : List.of();
        return () -> one;
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.kafka.listener.MessageListenerContainer")
    static class Kafka {

        @Bean
        KafkaContainers engineKafkaContainers(ConfigurableApplicationContext context, WatchSettings settings) {
            return new KafkaContainers(context.getBeanFactory(), settings);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(
            name = {
                "org.apache.kafka.streams.KafkaStreams",
                "org.springframework.kafka.config.StreamsBuilderFactoryBean"
            })
    static class KafkaStreams {

        @Bean
        StreamsClients engineStreamsClients(ConfigurableApplicationContext context, WatchSettings settings) {
            return new StreamsClients(context.getBeanFactory(), settings);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = {"jakarta.jms.Message", "org.springframework.jms.listener.MessageListenerContainer"})
    static class Jms {

        @Bean
        JmsContainers engineJmsContainers(ConfigurableApplicationContext context, WatchSettings settings) {
            return new JmsContainers(context.getBeanFactory(), settings);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.cloud.stream.binding.BindingService")
    static class CloudStream {

        @Bean
        InputBindings engineInputBindings(ConfigurableApplicationContext context, WatchSettings settings) {
            return new InputBindings(context.getBeanFactory(), settings);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.quartz.Scheduler")
    static class Quartz {

        @Bean
        QuartzJobs engineQuartzJobs(ConfigurableApplicationContext context, WatchSettings settings) {
            return new QuartzJobs(context.getBeanFactory(), settings);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer")
    static class Rabbit {

        @Bean
        RabbitContainers engineRabbitContainers(ConfigurableApplicationContext context, WatchSettings settings) {
            return new RabbitContainers(context.getBeanFactory(), settings);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.data.redis.listener.RedisMessageListenerContainer")
    static class Redis {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static RedisContainers engineRedisContainers(ConfigurableListableBeanFactory beans) {
            return new RedisContainers(beans);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "io.awspring.cloud.sqs.listener.AbstractMessageListenerContainer")
    static class Sqs {

        @Bean
        SqsContainers engineSqsContainers(ConfigurableApplicationContext context, WatchSettings settings) {
            return new SqsContainers(context.getBeanFactory(), settings);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.integration.mqtt.event.MqttSubscribedEvent")
    static class Mqtt {

        @Bean
        MqttAdapters engineMqttAdapters(ConfigurableApplicationContext context, WatchSettings settings) {
            return new MqttAdapters(context.getBeanFactory(), settings);
        }
    }
}
