package dev.engineruntime.spring.internal.work.kafka;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.internal.access.ObjectFields;
import java.lang.reflect.Proxy;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.CommonErrorHandler;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.DefaultErrorHandler;

/**
 * Learns why polls fail, which Spring tells only the error handler. A consumer takes its handler when it starts, so the
 * container has a proxy only until then. While it runs, the application gets its own handler from the getter.
 */
@SuppressWarnings("ReferenceEquality") // Calling equals would reach the application's handler.
final class FailedPollsHook {

    private final AbstractMessageListenerContainer<?, ?> container;
    private final ConsumerEvents events;

    @GuardedBy("this")
    private @Nullable CommonErrorHandler own;

    @GuardedBy("this")
    private @Nullable CommonErrorHandler proxy;

    FailedPollsHook(AbstractMessageListenerContainer<?, ?> container, ConsumerEvents events) {
        this.container = container;
        this.events = events;
    }

    synchronized void putInForNextStart() {
        CommonErrorHandler present = container.getCommonErrorHandler();
        if (present == null ? usesDefaultErrorHandler() : present != proxy && !ObjectFields.wraps(present, events)) {
            own = present;
            proxy = reportingFailedPolls(present != null ? present : new DefaultErrorHandler(), events);
            container.setCommonErrorHandler(proxy);
        }
    }

    synchronized void takeOut() {
        if (proxy != null && container.getCommonErrorHandler() == proxy) {
            container.setCommonErrorHandler(own);
        }
    }

    // With transactions, Spring uses no error handler. A container that is started by hand may still be given them.
    @SuppressWarnings({"deprecation", "removal"})
    private boolean usesDefaultErrorHandler() {
        ContainerProperties properties = container.getContainerProperties();
        return container.isAutoStartup()
                && properties.getKafkaAwareTransactionManager() == null
                && properties.getTransactionManager() == null;
    }

    // A proxy, so that methods which later versions add to the interface reach the application's handler too.
    private static CommonErrorHandler reportingFailedPolls(CommonErrorHandler own, ConsumerEvents events) {
        return (CommonErrorHandler) Proxy.newProxyInstance(
                CommonErrorHandler.class.getClassLoader(),
                new Class<?>[] {CommonErrorHandler.class},
                (proxy, method, arguments) -> {
                    ConsumerThread consumer = events.current();
                    if (consumer != null && method.getName().equals("handleOtherException")) {
                        consumer.pollFailed((Exception) arguments[0]);
                    }
                    return AopUtils.invokeJoinpointUsingReflection(
                            own, method, arguments != null ? arguments : new Object[0]);
                });
    }
}
