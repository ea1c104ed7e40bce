package dev.engineruntime.spring;

import dev.engineruntime.spring.internal.settings.EngineProperties;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.BindingReflectionHintsRegistrar;
import org.springframework.aot.hint.ExecutableMode;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.boot.context.properties.bind.BindableRuntimeHintsRegistrar;

class EngineRuntimeHints implements RuntimeHintsRegistrar {

    private static final Map<String, List<String>> FIELDS_READ = Map.ofEntries(
            fields("org.apache.coyote.AbstractProtocol", "endpoint"),
            fields("org.apache.coyote.Request", "hook"),
            fields("org.apache.coyote.http2.StreamProcessor", "handler"),
            fields("org.springframework.aop.framework.AbstractAdvisingBeanPostProcessor", "advisor"),
            fields(
                    "org.springframework.aop.interceptor.AsyncExecutionAspectSupport",
                    "defaultExecutor",
                    "exceptionHandler"),
            fields(
                    "org.springframework.context.support.DefaultLifecycleProcessor",
                    "timeoutsForShutdownPhases",
                    "timeoutPerShutdownPhase"),
            fields("org.springframework.core.task.SimpleAsyncTaskExecutor", "taskDecorator", "taskTerminationTimeout"),
            fields("org.springframework.core.task.support.TaskExecutorAdapter", "taskDecorator", "concurrentExecutor"),
            fields("org.springframework.jms.listener.DefaultMessageListenerContainer", "backOff"),
            fields("org.springframework.jms.listener.SimpleMessageListenerContainer", "consumers"),
            fields("org.springframework.kafka.config.StreamsBuilderFactoryBean", "kafkaStreamsCustomizer"),
            fields("org.springframework.kafka.listener.AbstractMessageListenerContainer", "consumerFactory"),
            fields("org.springframework.scheduling.concurrent.ConcurrentTaskExecutor", "adaptedExecutor"),
            fields(
                    "org.springframework.scheduling.concurrent.ExecutorConfigurationSupport",
                    "acceptTasksAfterContextClose",
                    "waitForTasksToCompleteOnShutdown",
                    "awaitTerminationMillis"),
            fields("org.springframework.security.concurrent.DelegatingSecurityContextExecutor", "delegate"));

    private static final Map<String, List<String>> METHODS_CALLED = Map.of(
            "com.netflix.discovery.DiscoveryClient",
            List.of("register"),
            "org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer",
            List.of("getAdviceChain", "getRecoveryBackOff", "getShutdownTimeout", "isForceCloseChannel", "isForceStop"),
            "org.springframework.integration.mqtt.inbound.AbstractMqttMessageDrivenChannelAdapter",
            List.of("getClientId", "getClientManager", "getDisconnectCompletionTimeout", "getQuiescentTimeout"));

    private static Map.Entry<String, List<String>> fields(String type, String... names) {
        return Map.entry(type, List.of(names));
    }

    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
        BindableRuntimeHintsRegistrar.forTypes(EngineProperties.class).registerHints(hints);
        new BindingReflectionHintsRegistrar().registerReflectionHints(hints.reflection(), EngineProperties.class);
        hints.resources().registerPattern("dev/engineruntime/spring/internal/endpoint/*");
        FIELDS_READ.forEach((name, fields) ->
                hints.reflection().registerTypeIfPresent(classLoader, name, type -> fields.forEach(type::withField)));
        METHODS_CALLED.forEach((name, methods) -> hints.reflection()
                .registerTypeIfPresent(
                        classLoader,
                        name,
                        type -> methods.forEach(method -> type.withMethod(method, List.of(), ExecutableMode.INVOKE))));
    }
}
