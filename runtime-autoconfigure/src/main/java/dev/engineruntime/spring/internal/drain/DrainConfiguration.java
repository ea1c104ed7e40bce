package dev.engineruntime.spring.internal.drain;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.drain.grpc.GrpcCalls;
import dev.engineruntime.spring.internal.drain.grpc.GrpcHealth;
import dev.engineruntime.spring.internal.drain.http2.JettyGoAway;
import dev.engineruntime.spring.internal.drain.http2.NettyGoAway;
import dev.engineruntime.spring.internal.drain.http2.TomcatGoAway;
import dev.engineruntime.spring.internal.drain.kafka.KafkaBatches;
import dev.engineruntime.spring.internal.drain.registry.ConsulMembership;
import dev.engineruntime.spring.internal.drain.registry.EurekaMembership;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import io.grpc.ServerBuilder;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.grpc.server.ServerBuilderCustomizer;

/** The participants that come with the starter. Each is loaded only with its library. */
@Configuration(proxyBeanMethods = false)
public class DrainConfiguration {

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.cloud.netflix.eureka.serviceregistry.EurekaAutoServiceRegistration")
    static class Eureka {

        @Bean
        EurekaMembership engineEurekaMembership(ApplicationContext context, HostedEngine engine, EngineKeys keys) {
            return new EurekaMembership(context, engine, keys);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.cloud.consul.serviceregistry.ConsulAutoServiceRegistration")
    static class Consul {

        @Bean
        ConsulMembership engineConsulMembership(ApplicationContext context, HostedEngine engine, EngineKeys keys) {
            return new ConsulMembership(context, engine, keys);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication
    @ConditionalOnClass(
            name = {"org.springframework.boot.tomcat.TomcatWebServer", "org.apache.catalina.startup.Tomcat"})
    static class Tomcat {

        @Bean
        TomcatGoAway engineTomcatGoAway(ApplicationContext context, HostedEngine engine) {
            return new TomcatGoAway(context, engine.gate());
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication
    @ConditionalOnClass(
            name = {
                "org.springframework.boot.jetty.JettyWebServer",
                "org.eclipse.jetty.http2.server.AbstractHTTP2ServerConnectionFactory"
            })
    static class Jetty {

        @Bean
        JettyGoAway engineJettyGoAway(ApplicationContext context, HostedEngine engine) {
            return new JettyGoAway(context, engine.gate());
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
    @ConditionalOnClass(
            name = {
                "org.springframework.boot.reactor.netty.NettyServerCustomizer",
                "reactor.netty.http.server.HttpServer",
                "io.netty.handler.codec.http2.Http2FrameCodec"
            })
    static class Netty {

        @Bean
        NettyGoAway engineNettyGoAway(HostedEngine engine) {
            return new NettyGoAway(engine.gate());
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(
            name = {
                "org.springframework.boot.grpc.server.health.GrpcServerHealth",
                "org.springframework.grpc.server.ServerBuilderCustomizer",
                "io.grpc.ServerBuilder"
            })
    static class Grpc {

        // Added to the server builder, so that it runs before the interceptors of any single service.
        @Bean
        <T extends ServerBuilder<T>> ServerBuilderCustomizer<T> engineGrpcCalls(HostedEngine engine) {
            return server -> server.intercept(new GrpcCalls(engine.gate()));
        }

        @Configuration(proxyBeanMethods = false)
        @ConditionalOnClass(
                name = {
                    "org.springframework.boot.grpc.server.health.GrpcServerHealth",
                    "org.springframework.grpc.server.ServerBuilderCustomizer",
                    "io.grpc.protobuf.services.HealthStatusManager"
                })
        static class Health {

            @Bean
            GrpcHealth engineGrpcHealth(ApplicationContext context, HostedEngine engine) {
                return new GrpcHealth(context, engine);
            }

            @Bean
            <T extends ServerBuilder<T>> ServerBuilderCustomizer<T> engineGrpcHealthAnswers(GrpcHealth health) {
                return server -> server.intercept(health.interceptor());
            }
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.kafka.config.KafkaListenerEndpointRegistry")
    static class Kafka {

        @Bean
        KafkaBatches engineKafkaBatches(ConfigurableListableBeanFactory beans, HostedEngine engine) {
            return new KafkaBatches(beans, engine);
        }
    }
}
