package dev.engineruntime.spring.internal.drain.tasks;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.access.Mocks;
import dev.engineruntime.spring.internal.access.PrivateMember;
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
import org.springframework.aop.Advisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.interceptor.AsyncExecutionAspectSupport;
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

/** Finds executors and schedulers among the beans. It replaces none, and wraps tasks only if a drain will wait. */
final class CountedExecutors implements BeanPostProcessor, PriorityOrdered {

    private final ConfigurableListableBeanFactory beans;

    @GuardedBy("this")
    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());

    private final List<TaskCount> counts = new CopyOnWriteArrayList<>();

    @GuardedBy("this")
    private final List<Runnable> waitingForDecorators = new ArrayList<>();

    @GuardedBy("this")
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

    /** Also counts the executors that need a task decorator for it. Plain thread pools are counted from the start. */
    void countAll() {
        synchronized (this) {
            decorates = true;
            waitingForDecorators.forEach(Runnable::run);
            waitingForDecorators.clear();
        }
        new ExistingBeans<>(beans, AsyncAnnotationBeanPostProcessor.class)
                .get()
                .values()
                .forEach(this::followDefaultExecutor);
    }

    // An AsyncConfigurer's executor need not be a bean, and is made at the first call.
    @SuppressWarnings("unchecked")
    private void followDefaultExecutor(AsyncAnnotationBeanPostProcessor processor) {
        Advisor advisor = PrivateMember.ASYNC_ADVISOR.read(processor, Advisor.class);
        if (advisor != null
                && advisor.getAdvice() instanceof AsyncExecutionAspectSupport advice
                && PrivateMember.ASYNC_EXECUTOR.exists()
                && PrivateMember.ASYNC_EXCEPTION_HANDLER.exists()) {
            Supplier<@Nullable Executor> original =
                    requireNonNull(PrivateMember.ASYNC_EXECUTOR.read(advice, Supplier.class));
            Supplier<@Nullable Executor> followed = () -> {
                Executor executor = original.get();
                // A plain Executor takes no decorator, so wrap it in the adapter that Spring would use anyway.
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
            advice.configure(followed, PrivateMember.ASYNC_EXCEPTION_HANDLER.read(advice, Supplier.class));
        }
    }

    private synchronized void add(Object executor) {
        Object target = innermost(executor);
        // A scoped proxy would pass a decorator on to its target, and hide the one that the target has.
        if (!(target instanceof Advised) && !Mocks.isMock(target) && seen.add(target)) {
            count(target);
        }
    }

    private void count(Object executor) {
        if (executor instanceof ScheduledThreadPoolExecutor pool) {
            counts.add(new SchedulerRuns(pool));
        } else if (executor instanceof ThreadPoolExecutor pool) {
            counts.add(new PoolTasks(pool, PoolThreads.of(pool)));
        } else if (executor instanceof SimpleAsyncTaskExecutor simple) {
            decorate(simple, PrivateMember.EXECUTOR_DECORATOR, simple::setTaskDecorator);
        } else if (executor instanceof TaskExecutorAdapter adapter) {
            decorate(adapter, PrivateMember.ADAPTER_DECORATOR, adapter::setTaskDecorator);
        }
    }

    private synchronized void decorate(Object executor, PrivateMember ownDecorator, Consumer<TaskDecorator> setter) {
        if (!decorates) {
            waitingForDecorators.add(() -> decorate(executor, ownDecorator, setter));
        } else if (ownDecorator.exists()) {
            DecoratedTasks tasks = new DecoratedTasks(
                    ownDecorator.read(executor, TaskDecorator.class), executor instanceof TaskScheduler);
            setter.accept(tasks);
            counts.add(tasks);
        }
    }

    /** The countable executor behind any wrappers, or the given one if there is none. */
    private static Object innermost(Object executor) {
        Object inner = Mocks.isMock(executor) ? null : inside(executor);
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
        if (executor instanceof ConcurrentTaskExecutor) {
            return PrivateMember.CONCURRENT_EXECUTOR.read(executor, Object.class);
        }
        if (executor instanceof TaskExecutorAdapter) {
            return PrivateMember.ADAPTER_EXECUTOR.read(executor, Object.class);
        }
        for (Class<?> type = executor.getClass(); type != null; type = type.getSuperclass()) {
            if (type.getName().equals(PrivateMember.SECURITY_EXECUTOR.owner())) {
                return PrivateMember.SECURITY_EXECUTOR.read(executor, Object.class);
            }
        }
        try {
            if (executor instanceof ThreadPoolTaskScheduler spring) {
                return spring.getScheduledExecutor();
            }
            return executor instanceof ThreadPoolTaskExecutor spring ? spring.getThreadPoolExecutor() : null;
        } catch (IllegalStateException notInitialized) {
            return null;
        }
    }
}
