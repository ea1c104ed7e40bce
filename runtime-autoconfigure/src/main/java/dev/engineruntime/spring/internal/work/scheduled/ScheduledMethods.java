package dev.engineruntime.spring.internal.work.scheduled;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.EngineRuntime;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.MergedBeanDefinitionPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.annotation.ScheduledAnnotationBeanPostProcessor;
import org.springframework.scheduling.annotation.Schedules;
import org.springframework.scheduling.config.ScheduledTask;
import org.springframework.scheduling.config.TaskManagementConfigUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Learns which bean and method each task stands for, which Spring's tasks do not tell. It is a post-processor of the
 * same sort as Spring's own and has no order, so it sees each bean right after that one.
 */
final class ScheduledMethods implements MergedBeanDefinitionPostProcessor {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);

    private final ConfigurableListableBeanFactory beans;
    private final Set<ScheduledTask> named =
            Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    @GuardedBy("this")
    private final List<Declared> early = new ArrayList<>();

    @GuardedBy("this")
    private @Nullable Consumer<Declared> receiver;

    ScheduledMethods(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    /** Passes on the tasks found so far, and each later one as soon as it is found. */
    synchronized void handTo(Consumer<Declared> jobs) {
        receiver = jobs;
        early.forEach(jobs);
        early.clear();
    }

    @Override
    public void postProcessMergedBeanDefinition(RootBeanDefinition definition, Class<?> type, String name) {
        // The interface is implemented only so that Spring registers this post-processor after its own.
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        String processor = TaskManagementConfigUtils.SCHEDULED_ANNOTATION_PROCESSOR_BEAN_NAME;
        try {
            if (beans.containsSingleton(processor)
                    && beans.getSingleton(processor) instanceof ScheduledAnnotationBeanPostProcessor spring
                    && (spring.requiresDestruction(bean) || spring.requiresDestruction(innermostTarget(bean)))) {
                name(spring.getScheduledTasks(), bean, name);
            }
        } catch (RuntimeException | LinkageError fault) {
            log.warn("The jobs of bean '{}' cannot be named. They run as usual.", name, fault);
        }
        return bean;
    }

    private void name(Set<ScheduledTask> tasks, Object bean, String beanName) {
        Map<String, Method> methods = methodsByTaskName(bean);
        for (ScheduledTask task : tasks) {
            Method method = named.contains(task) ? null : methods.get(task.toString());
            if (method != null && named.add(task)) {
                found(new Declared(task.getTask().getRunnable(), beanName, bean, method));
            }
        }
    }

    private synchronized void found(Declared task) {
        if (receiver == null) {
            early.add(task);
        } else {
            receiver.accept(task);
        }
    }

    // A task's toString() is class.method, with the class that declares the method or the proxy's.
    private static Map<String, Method> methodsByTaskName(Object bean) {
        Class<?> type = AopProxyUtils.ultimateTargetClass(bean);
        Set<Class<?>> owners = new HashSet<>(ClassUtils.getAllInterfacesAsSet(bean));
        for (Class<?> level = bean.getClass(); level != null; level = level.getSuperclass()) {
            owners.add(level);
        }
        Map<String, Method> methods = new HashMap<>();
        for (Method method :
                MethodIntrospector.selectMethods(type, (ReflectionUtils.MethodFilter) ScheduledMethods::isScheduled)) {
            owners.forEach(owner -> methods.put(owner.getName() + "." + method.getName(), method));
        }
        return methods;
    }

    private static boolean isScheduled(Method method) {
        return !AnnotatedElementUtils.getMergedRepeatableAnnotations(method, Scheduled.class, Schedules.class)
                .isEmpty();
    }

    static Object innermostTarget(Object bean) {
        Object target = AopProxyUtils.getSingletonTarget(bean);
        return target == null ? bean : innermostTarget(target);
    }

    /** One schedule of one method. */
    record Declared(Runnable task, String beanName, Object bean, Method method) {}
}
