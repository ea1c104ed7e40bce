package dev.engineruntime.spring.internal.access;

import static java.util.Comparator.comparingInt;

import dev.engineruntime.EngineRuntime;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.ReflectionHints;

/**
 * Every member of a library that the engine relies on although it is no public API: fields and methods that it reads,
 * and methods that it looks for in stacks. Nothing else may touch such a member.
 *
 * <p>Another version of the library may lack one. Then {@link #exists} is false, the feature is left out, and the
 * diagnostics have a warning. Nothing here throws.
 */
@SuppressWarnings("ImmutableEnumChecker") // It only caches a look-up.
public enum PrivateMember {
    EXECUTOR_DECORATOR("org.springframework.core.task.SimpleAsyncTaskExecutor", "taskDecorator", Loss.TASKS),
    ADAPTER_DECORATOR("org.springframework.core.task.support.TaskExecutorAdapter", "taskDecorator", Loss.TASKS),
    ADAPTER_EXECUTOR("org.springframework.core.task.support.TaskExecutorAdapter", "concurrentExecutor", Loss.TASKS),
    CONCURRENT_EXECUTOR(
            "org.springframework.scheduling.concurrent.ConcurrentTaskExecutor", "adaptedExecutor", Loss.TASKS),
    SECURITY_EXECUTOR(
            "org.springframework.security.concurrent.DelegatingSecurityContextExecutor", "delegate", Loss.TASKS),
    ASYNC_ADVISOR("org.springframework.aop.framework.AbstractAdvisingBeanPostProcessor", "advisor", Loss.TASKS),
    ASYNC_EXECUTOR("org.springframework.aop.interceptor.AsyncExecutionAspectSupport", "defaultExecutor", Loss.TASKS),
    ASYNC_EXCEPTION_HANDLER(
            "org.springframework.aop.interceptor.AsyncExecutionAspectSupport", "exceptionHandler", Loss.TASKS),
    PHASE_TIMEOUTS(
            "org.springframework.context.support.DefaultLifecycleProcessor", "timeoutsForShutdownPhases", Loss.BUDGET),
    PHASE_TIMEOUT(
            "org.springframework.context.support.DefaultLifecycleProcessor", "timeoutPerShutdownPhase", Loss.BUDGET),
    EXECUTOR_TERMINATION_TIMEOUT(
            "org.springframework.core.task.SimpleAsyncTaskExecutor", "taskTerminationTimeout", Loss.BUDGET),
    POOL_ACCEPTS_AFTER_CLOSE(
            "org.springframework.scheduling.concurrent.ExecutorConfigurationSupport",
            "acceptTasksAfterContextClose",
            Loss.BUDGET),
    POOL_WAITS_FOR_TASKS(
            "org.springframework.scheduling.concurrent.ExecutorConfigurationSupport",
            "waitForTasksToCompleteOnShutdown",
            Loss.BUDGET),
    POOL_TERMINATION_TIMEOUT(
            "org.springframework.scheduling.concurrent.ExecutorConfigurationSupport",
            "awaitTerminationMillis",
            Loss.BUDGET),
    FACTORY_BEAN_PRODUCTS(
            "org.springframework.beans.factory.support.FactoryBeanRegistrySupport",
            "factoryBeanObjectCache",
            "work that a FactoryBean makes is not watched"),
    FIXED_DELAY_POOL(
            "org.springframework.scheduling.concurrent.SimpleAsyncTaskScheduler",
            "fixedDelayExecutor",
            "a stuck job with a fixed delay holds up the others"),
    JDK_POOL("java.util.concurrent.Executors$DelegatedExecutorService", "e", "a single-thread executor cannot be read"),
    TOMCAT_ENDPOINT("org.apache.coyote.AbstractProtocol", "endpoint", Loss.GOAWAY),
    TOMCAT_PROCESSOR("org.apache.coyote.Request", "hook", Loss.GOAWAY),
    TOMCAT_CONNECTION("org.apache.coyote.http2.StreamProcessor", "handler", Loss.GOAWAY),
    EUREKA_REGISTER(
            "com.netflix.discovery.DiscoveryClient",
            "register()",
            "Eureka learns of a drain only with its next update"),
    KAFKA_RECORD_INTERCEPTOR(
            "org.springframework.kafka.listener.AbstractMessageListenerContainer", "recordInterceptor", Loss.RUNS),
    KAFKA_BATCH_INTERCEPTOR(
            "org.springframework.kafka.listener.AbstractMessageListenerContainer", "batchInterceptor", Loss.RUNS),
    KAFKA_HANDLER(
            "org.springframework.kafka.listener.adapter.MessagingMessageListenerAdapter", "handlerMethod", Loss.RUNS),
    KAFKA_CONSUMER_FACTORY(
            "org.springframework.kafka.listener.AbstractMessageListenerContainer",
            "consumerFactory",
            "a max.poll.interval.ms of the consumer factory is not seen"),
    STREAMS_CUSTOMIZER(
            "org.springframework.kafka.config.StreamsBuilderFactoryBean",
            "kafkaStreamsCustomizer",
            "the failures of stream threads are not seen"),
    JMS_BACK_OFF(
            "org.springframework.jms.listener.DefaultMessageListenerContainer",
            "backOff",
            "a JMS container that gives up cannot be told from one that was stopped"),
    JMS_CONSUMERS("org.springframework.jms.listener.SimpleMessageListenerContainer", "consumers", Loss.RECONNECT),
    JMS_RECOVERY("org.springframework.jms.listener.SimpleMessageListenerContainer", "onException()", Loss.RECONNECT),
    RABBIT_ADVICE(
            "org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer", "getAdviceChain()", Loss.RUNS),
    RABBIT_HANDLER(
            "org.springframework.amqp.rabbit.listener.adapter.MessagingMessageListenerAdapter",
            "handlerAdapter",
            Loss.RUNS),
    RABBIT_BACK_OFF(
            "org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer",
            "getRecoveryBackOff()",
            Loss.RECONNECT),
    RABBIT_SHUTDOWN_TIMEOUT(
            "org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer",
            "getShutdownTimeout()",
            Loss.RESTART),
    RABBIT_FORCE_CLOSE(
            "org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer",
            "isForceCloseChannel()",
            Loss.RESTART),
    RABBIT_FORCE_STOP(
            "org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer", "isForceStop()", Loss.RESTART),
    REDIS_POLL_TASK(
            "org.springframework.data.redis.stream.StreamPollTask",
            "run()",
            "a Redis subscription whose thread has ended is not noticed"),
    REDIS_RECOVERY(
            "org.springframework.data.redis.listener.RedisMessageListenerContainer",
            "handleSubscriptionException()",
            Loss.RECONNECT),
    LETTUCE_CONNECTION(
            "org.springframework.data.redis.connection.lettuce.LettuceSubscription", "connection", Loss.RECONNECT),
    MQTT_CLIENT_ID(
            "org.springframework.integration.mqtt.inbound.AbstractMqttMessageDrivenChannelAdapter",
            "getClientId()",
            Loss.RESTART),
    MQTT_CLIENT_MANAGER(
            "org.springframework.integration.mqtt.inbound.AbstractMqttMessageDrivenChannelAdapter",
            "getClientManager()",
            Loss.RECONNECT),
    MQTT_DISCONNECT_TIMEOUT(
            "org.springframework.integration.mqtt.inbound.AbstractMqttMessageDrivenChannelAdapter",
            "getDisconnectCompletionTimeout()",
            Loss.RESTART),
    MQTT_QUIESCENT_TIMEOUT(
            "org.springframework.integration.mqtt.inbound.AbstractMqttMessageDrivenChannelAdapter",
            "getQuiescentTimeout()",
            Loss.RESTART),
    PAHO_3_DELIVERY("org.eclipse.paho.client.mqttv3.internal.CommsCallback", "handleMessage()", Loss.RESTART),
    PAHO_5_DELIVERY("org.eclipse.paho.mqttv5.client.internal.CommsCallback", "handleMessage()", Loss.RESTART),
    CHANNEL_SEND("org.springframework.integration.channel.AbstractMessageChannel", "send()", Loss.RUNS),
    QUARTZ_RUN("org.quartz.core.JobRunShell", "run()", Loss.RUNS);

    // The JVM cuts a stack off at this depth, and drops the outermost frames.
    private static final int DEEPEST_STACK = 1024;
    private static final Set<PrivateMember> MISSED = new ConcurrentSkipListSet<>();

    private final String owner;
    private final String member;
    private final String loss;
    private volatile @Nullable Member found;

    /** Pass a method's name with "()" at its end, and a field's without. */
    PrivateMember(String owner, String member, String loss) {
        this.owner = owner;
        this.member = member;
        this.loss = loss;
    }

    /** A warning for each member that was needed and is missing. */
    public static List<String> warnings() {
        return MISSED.stream().map(PrivateMember::warning).toList();
    }

    public String owner() {
        return owner;
    }

    /** What is missing and what follows from that, for the message of an entry. */
    public String warning() {
        return "This version of " + owner + " has no usable " + member + ", so " + loss
                + ". A newer Engine Runtime may support it.";
    }

    /** Ask only where the library is in use, because a {@code false} adds a warning. */
    public boolean exists() {
        return lookUp() != null;
    }

    /** The field's value or the method's result. It is {@code null} if that is of another type, or cannot be read. */
    public <T> @Nullable T read(Object target, Class<T> type) {
        Member known = lookUp();
        try {
            if (known == null || !known.getDeclaringClass().isInstance(target)) {
                return null;
            }
            Object value = known instanceof Field field ? field.get(target) : ((Method) known).invoke(target);
            return type.isInstance(value) ? type.cast(value) : null;
        } catch (InvocationTargetException failedInTheLibrary) {
            return null;
        } catch (ReflectiveOperationException | RuntimeException unusable) {
            miss();
            return null;
        }
    }

    /** Whether the thread is in this method, or that cannot be ruled out. */
    public boolean mayBeRunningOn(Thread thread) {
        StackTraceElement[] stack = thread.getStackTrace();
        for (StackTraceElement frame : stack) {
            if (frame.getClassName().equals(owner) && member.equals(frame.getMethodName() + "()")) {
                return true;
            }
        }
        return stack.length >= DEEPEST_STACK || (stack.length > 0 && !exists());
    }

    /** Registers it for a native image, if its library is there. */
    public void registerHint(ReflectionHints hints, @Nullable ClassLoader classLoader) {
        hints.registerTypeIfPresent(classLoader, owner, type -> {
            if (member.endsWith("()")) {
                type.withMembers(MemberCategory.INVOKE_DECLARED_METHODS);
            } else {
                type.withField(member);
            }
        });
    }

    private @Nullable Member lookUp() {
        if (found == null && !MISSED.contains(this)) {
            try {
                Class<?> type = Class.forName(owner, false, PrivateMember.class.getClassLoader());
                Member declared = member.endsWith("()") ? methodOf(type) : type.getDeclaredField(member);
                ((AccessibleObject) declared).setAccessible(true);
                found = declared;
            } catch (ReflectiveOperationException | RuntimeException | LinkageError gone) {
                miss();
            }
        }
        return found;
    }

    private Method methodOf(Class<?> type) {
        return Stream.of(type.getDeclaredMethods())
                .filter(method -> member.equals(method.getName() + "()"))
                .min(comparingInt(Method::getParameterCount))
                .orElseThrow();
    }

    private void miss() {
        found = null;
        if (MISSED.add(this)) {
            LoggerFactory.getLogger(EngineRuntime.class).warn("{}", warning());
        }
    }

    /** What users lose, where several members serve one feature. */
    private static final class Loss {
        static final String TASKS = "the drain cannot wait for the tasks of some executors";
        static final String BUDGET = "the diagnostics' shutdownBudget may be too short";
        static final String GOAWAY = "HTTP/2 connections get no GOAWAY in a drain";
        static final String RUNS = "the runs of some background work are not seen";
        static final String RECONNECT = "the engine cannot tell whether a listener has reconnected";
        static final String RESTART = "a restart of a listener may not wait for its handlers";
    }
}
