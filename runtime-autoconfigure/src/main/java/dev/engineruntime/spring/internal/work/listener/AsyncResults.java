package dev.engineruntime.spring.internal.work.listener;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.access.PrivateMember;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.BeanWrapperImpl;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import reactor.core.publisher.Mono;

/**
 * Records a handler that returns a future or a {@code Mono} as a run that ends when that does. Spring Kafka and Spring
 * AMQP both call handlers through a {@code HandlerAdapter}, whose package differs between versions, so it is proxied.
 */
public final class AsyncResults {
    private static final boolean REACTOR_PRESENT =
            ClassUtils.isPresent("reactor.core.publisher.Mono", AsyncResults.class.getClassLoader());

    private final WorkRuns runs;

    private AsyncResults(WorkRuns runs) {
        this.runs = runs;
    }

    /**
     * Returns whether the listener's results are followed from now on.
     *
     * @param property the name of the listener's setter for the handler
     */
    public static boolean follow(Object listener, PrivateMember handlerField, String property, WorkRuns runs) {
        Object handler = handlerField.read(listener, Object.class);
        if (handler == null) {
            return false;
        }
        AsyncResults results = new AsyncResults(runs);
        ProxyFactory proxy = new ProxyFactory(handler);
        proxy.setProxyTargetClass(true);
        proxy.addAdvice((MethodInterceptor) call ->
                call.getMethod().getName().equals("invoke") ? results.followed(call.proceed()) : call.proceed());
        new BeanWrapperImpl(listener).setPropertyValue(property, proxy.getProxy());
        return true;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The container gets the handler's own future.
    private @Nullable Object followed(@Nullable Object result) throws ReflectiveOperationException {
        if (result != null && result.getClass().getSimpleName().equals("InvocationResult")) {
            return followedInside(result);
        }
        WorkRuns.Run run = runs.begin();
        run.detach();
        if (result instanceof CompletionStage<?> future) {
            future.whenComplete((value, thrown) -> end(run, thrown));
        } else if (REACTOR_PRESENT && Monos.isOne(result)) {
            return Monos.ending(run, requireNonNull(result));
        } else {
            run.succeeded();
        }
        return result;
    }

    // Both libraries' InvocationResult is immutable, has the handler's result first, and takes its fields in order.
    @SuppressWarnings("ReferenceEquality")
    private Object followedInside(Object holder) throws ReflectiveOperationException {
        List<@Nullable Object> parts = new ArrayList<>();
        ReflectionUtils.doWithFields(
                holder.getClass(),
                field -> {
                    ReflectionUtils.makeAccessible(field);
                    parts.add(field.get(holder));
                },
                field -> !Modifier.isStatic(field.getModifiers()));
        Constructor<?> copier = Stream.of(holder.getClass().getConstructors())
                .filter(constructor -> constructor.getParameterCount() == parts.size())
                .findFirst()
                .orElse(null);
        Object result = parts.get(0);
        if (copier == null && !(result instanceof CompletionStage)) {
            return holder;
        }
        parts.set(0, followed(result));
        return copier == null || parts.get(0) == result ? holder : copier.newInstance(parts.toArray());
    }

    private static void end(WorkRuns.Run run, @Nullable Throwable thrown) {
        if (thrown == null) {
            run.succeeded();
        } else {
            run.failed(thrown);
        }
    }

    /** Loaded only with Reactor. */
    private static final class Monos {
        static boolean isOne(@Nullable Object result) {
            return result instanceof Mono;
        }

        static Object ending(WorkRuns.Run run, Object mono) {
            return ((Mono<?>) mono)
                    .doOnSuccess(value -> run.succeeded())
                    .doOnError(run::failed)
                    .doOnCancel(run::skipped);
        }
    }
}
