package dev.engineruntime.spring.internal.drain.tasks;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.spring.internal.context.PrivateFields;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.aop.Advisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.interceptor.AsyncExecutionAspectSupport;
import org.springframework.aop.interceptor.AsyncUncaughtExceptionHandler;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.VirtualThreadTaskExecutor;
import org.springframework.core.task.support.TaskExecutorAdapter;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.annotation.AsyncAnnotationBeanPostProcessor;
import org.springframework.scheduling.concurrent.ConcurrentTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/** Finds the executors and schedulers among the beans. No bean is replaced, and with no modules no task is wrapped. */
final class CountedExecutors implements BeanPostProcessor, PriorityOrdered {

    private static final Logger log = LoggerFactory.getLogger(CountedExecutors.class);
    private static final String SECURITY_WRAPPER =
            "org.springframework.security.concurrent.DelegatingSecurityContextExecutor";

    private final ConfigurableListableBeanFactory beans;
    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private final List<TaskCount> counts = new CopyOnWriteArrayList<>();
    private final List<Runnable> untilThereAreModules = new ArrayList<>();
    private boolean decorates;

    CountedExecutors(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if ((bean instanceof Executor || bean instanceof TaskScheduler)
                && beans.containsBeanDefinition(name)
                && beans.getMergedBeanDefinition(name).isSingleton()) {
            add(bean);
        }
        return bean;
    }

    @Override
    public int getOrder() {
        return Ordered.LOWEST_PRECEDENCE;
    }

    List<TaskCount> counts() {
        return counts;
    }

    /** Begins to count also where that takes a task decorator. */
    void countAll() {
        synchronized (this) {
            decorates = true;
            untilThereAreModules.forEach(Runnable::run);
            untilThereAreModules.clear();
        }
        try {
            beans.getBeansOfType(AsyncAnnotationBeanPostProcessor.class, false, false)
                    .values()
                    .forEach(this::followDefaultExecutor);
        } catch (RuntimeException unreadable) {
            log.warn("The drain cannot wait for an executor of @Async methods that is not a bean", unreadable);
        }
    }

    // An AsyncConfigurer's executor need not be a bean, and is made at the first call.
    @SuppressWarnings("unchecked")
    private void followDefaultExecutor(AsyncAnnotationBeanPostProcessor processor) {
        if (PrivateFields.read(processor, "advisor") instanceof Advisor advisor
                && advisor.getAdvice() instanceof AsyncExecutionAspectSupport advice) {
            Supplier<@Nullable Executor> original =
                    (Supplier<@Nullable Executor>) requireNonNull(PrivateFields.read(advice, "defaultExecutor"));
            Supplier<@Nullable Executor> followed = () -> {
                Executor executor = original.get();
                // Spring would put the same adapter around a plain one. That for virtual threads takes no decorator.
                Executor adapted = (executor == null
                                || (executor instanceof AsyncTaskExecutor
                                        && executor.getClass() != VirtualThreadTaskExecutor.class))
                        ? executor
                        : new TaskExecutorAdapter(executor);
                if (adapted != null) {
                    add(adapted);
                }
                return adapted;
            };
            advice.configure(
                    followed, (Supplier<AsyncUncaughtExceptionHandler>) PrivateFields.read(advice, "exceptionHandler"));
        }
    }

    private synchronized void add(Object executor) {
        try {
            Object target = innermost(executor);
            // A scoped proxy would pass a decorator on to its target, and hide the one that the target has.
            if (!(target instanceof Advised) && seen.add(target)) {
                count(target);
            }
        } catch (RuntimeException unreadable) {
            log.warn(
                    "The drain cannot wait for the tasks of a {}",
                    executor.getClass().getName(),
                    unreadable);
        }
    }

    private void count(Object executor) {
        if (executor instanceof ScheduledThreadPoolExecutor pool) {
            counts.add(new SchedulerRuns(pool));
        } else if (executor instanceof ThreadPoolExecutor pool) {
            counts.add(new PoolTasks(pool, PoolThreads.of(pool)));
        } else if (executor instanceof SimpleAsyncTaskExecutor simple) {
            decorate(simple, simple::setTaskDecorator);
        } else if (executor instanceof TaskExecutorAdapter adapter) {
            decorate(adapter, adapter::setTaskDecorator);
        }
    }

    private void decorate(Object executor, Consumer<TaskDecorator> setter) {
        if (!decorates) {
            untilThereAreModules.add(() -> decorate(executor, setter));
            return;
        }
        DecoratedTasks tasks = new DecoratedTasks(
                (TaskDecorator) PrivateFields.read(executor, "taskDecorator"), executor instanceof TaskScheduler);
        setter.accept(tasks);
        counts.add(tasks);
    }

    /** The pool behind Spring's wrappers, or else the last of them. */
    private static Object innermost(Object executor) {
        Object inner = inside(executor);
        if (inner == null) {
            return executor;
        }
        Object last = innermost(inner);
        boolean countable = last instanceof ThreadPoolExecutor
                || last instanceof SimpleAsyncTaskExecutor
                || last instanceof TaskExecutorAdapter;
        return countable ? last : executor;
    }

    private static @Nullable Object inside(Object executor) {
        if (executor instanceof Advised) {
            return AopProxyUtils.getSingletonTarget(executor);
        }
        if (executor instanceof ThreadPoolTaskExecutor spring) {
            return spring.getThreadPoolExecutor();
        }
        if (executor instanceof ThreadPoolTaskScheduler spring) {
            return spring.getScheduledExecutor();
        }
        if (executor instanceof ConcurrentTaskExecutor) {
            return PrivateFields.read(executor, "adaptedExecutor");
        }
        if (executor instanceof TaskExecutorAdapter) {
            return PrivateFields.read(executor, "concurrentExecutor");
        }
        for (Class<?> type = executor.getClass(); type != null; type = type.getSuperclass()) {
            if (type.getName().equals(SECURITY_WRAPPER)) {
                return PrivateFields.read(executor, "delegate");
            }
        }
        return null;
    }
}
