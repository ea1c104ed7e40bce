package dev.engineruntime.spring.internal.context;

import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.access.PrivateMember;
import java.lang.reflect.Method;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.context.support.DefaultLifecycleProcessor;
import org.springframework.core.env.Environment;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.scheduling.concurrent.ExecutorConfigurationSupport;
import org.springframework.util.ReflectionUtils;

/** The waits that Spring itself adds to this application's shutdown, each named after the setting that bounds it. */
record SpringShutdownSteps(ConfigurableListableBeanFactory beans, Environment environment)
        implements Supplier<Map<String, Duration>> {

    static final String GRPC_SERVER = "org.springframework.grpc.server.lifecycle.GrpcServerLifecycle";

    private static final String PHASE_KEY = "spring.lifecycle.timeout-per-shutdown-phase";
    private static final String GRPC_KEY = "spring.grpc.server.shutdown.grace-period";
    private static final Duration BOOTS_DEFAULT = Duration.ofSeconds(30);
    private static final Duration NO_LIMIT = Duration.ofDays(365);

    @Override
    public Map<String, Duration> get() {
        Map<String, Duration> steps = new LinkedHashMap<>();
        Map<String, Duration> whenDestroyed = new LinkedHashMap<>();
        Map<Integer, List<String>> phases = new TreeMap<>(Comparator.reverseOrder());
        for (String name : beans.getSingletonNames()) {
            Object bean = beans.isCurrentlyInCreation(name) ? null : beans.getSingleton(name);
            Object target = ExistingBeans.targetOf(bean);
            if (target == null) {
                continue;
            }
            if (target.getClass().getName().equals(GRPC_SERVER)) {
                Duration grace = setting(GRPC_KEY);
                steps.put(GRPC_KEY + " (" + name + ")", grace.isNegative() ? NO_LIMIT : grace);
            } else if (target instanceof SmartLifecycle lifecycle && isAwaited(lifecycle)) {
                phases.computeIfAbsent(lifecycle.getPhase(), unused -> new ArrayList<>())
                        .add(name);
            }
            whenDestroyed.put("await-termination-period (" + name + ")", terminationWait(target));
        }
        phases.forEach((phase, names) -> steps.put(PHASE_KEY + " (" + Text.some(names) + ")", timeoutOf(phase)));
        steps.putAll(whenDestroyed);
        steps.values().removeIf(Duration::isZero);
        return steps;
    }

    /** Spring waits, for its phase's timeout, for a bean that reports the end of its stop by a callback. */
    private boolean isAwaited(SmartLifecycle bean) {
        Method stop = ReflectionUtils.findMethod(bean.getClass(), "stop", Runnable.class);
        if (stop == null || stop.getDeclaringClass() == SmartLifecycle.class) {
            return false;
        }
        if (bean instanceof ExecutorConfigurationSupport) {
            return !Boolean.TRUE.equals(PrivateMember.POOL_WAITS_FOR_TASKS.read(bean, Object.class))
                    && !Boolean.TRUE.equals(PrivateMember.POOL_ACCEPTS_AFTER_CLOSE.read(bean, Object.class));
        }
        return switch (stop.getDeclaringClass().getSimpleName()) {
            case "WebServerGracefulShutdownLifecycle" ->
                !"immediate".equalsIgnoreCase(environment.getProperty("server.shutdown"));
            // These run the callback before stop returns, so the phase timeout never applies to them.
            case "EurekaAutoServiceRegistration",
                    "SubProtocolWebSocketHandler",
                    "AbstractBrokerMessageHandler",
                    "SimpAnnotationMethodMessageHandler",
                    "UserDestinationMessageHandler",
                    "DefaultSimpUserRegistry" -> false;
            default -> true;
        };
    }

    private Duration timeoutOf(int phase) {
        if (beans.getSingleton(AbstractApplicationContext.LIFECYCLE_PROCESSOR_BEAN_NAME)
                        instanceof DefaultLifecycleProcessor processor
                && PrivateMember.PHASE_TIMEOUTS.read(processor, Object.class) instanceof Map<?, ?> byPhase) {
            Object own = byPhase.get(phase);
            return millis(own != null ? own : PrivateMember.PHASE_TIMEOUT.read(processor, Object.class));
        }
        return setting(PHASE_KEY);
    }

    private static Duration terminationWait(Object bean) {
        if (bean instanceof ExecutorConfigurationSupport) {
            return millis(PrivateMember.POOL_TERMINATION_TIMEOUT.read(bean, Object.class));
        }
        return millis(
                bean instanceof SimpleAsyncTaskExecutor
                        ? PrivateMember.EXECUTOR_TERMINATION_TIMEOUT.read(bean, Object.class)
                        : null);
    }

    private Duration setting(String key) {
        String text = environment.getProperty(key);
        ChronoUnit unit = key.equals(GRPC_KEY) ? ChronoUnit.SECONDS : ChronoUnit.MILLIS;
        return text == null || text.isBlank() ? BOOTS_DEFAULT : DurationStyle.detectAndParse(text.trim(), unit);
    }

    private static Duration millis(@Nullable Object value) {
        return value instanceof Long number && number > 0 ? Duration.ofMillis(number) : Duration.ZERO;
    }
}
