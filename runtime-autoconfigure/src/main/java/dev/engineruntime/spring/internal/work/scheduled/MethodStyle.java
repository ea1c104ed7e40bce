package dev.engineruntime.spring.internal.work.scheduled;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.Advisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.StaticMethodMatcherPointcutAdvisor;
import org.springframework.core.KotlinDetector;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.scheduling.annotation.AsyncAnnotationAdvisor;

/** How a call of a job's method relates to a run of the job. */
enum MethodStyle {
    /** The call is the run. */
    PLAIN,
    /** Advice, such as a lock held elsewhere, may keep the call from reaching the method. That is not a run. */
    ADVISED,
    /** The run is on an executor's thread. */
    ASYNC,
    /** The run is a subscription, whose end only its observation shows. */
    REACTIVE;

    /** Determines the style and, if the bean is already a proxy, adds advice that records runs. It makes no proxy. */
    static MethodStyle prepare(Object bean, Method method, ScheduledJob job) {
        if (isReactive(method)) {
            return REACTIVE;
        }
        if (!(bean instanceof Advised outermost)
                || outermost.isFrozen()
                || Modifier.isFinal(method.getModifiers())
                || Modifier.isStatic(method.getModifiers())) {
            return PLAIN;
        }
        Advised innermost = outermost;
        boolean async = false;
        for (Object proxy = bean;
                proxy instanceof Advised advised && !advised.isFrozen();
                proxy = AopProxyUtils.getSingletonTarget(proxy)) {
            innermost = advised;
            int handOver = indexOfAsync(advised, method, AopUtils.getTargetClass(bean));
            if (handOver >= 0 && !async) {
                async = true;
                addOnce(advised, handOver + 1, new OnMethod(method, Place.ON_EXECUTOR, runOnExecutor(job)));
                addOnce(advised, handOver, new OnMethod(method, Place.BEFORE_HAND_OVER, noteHandOver(job)));
            }
        }
        addOnce(innermost, innermost.getAdvisorCount(), new OnMethod(method, Place.INNERMOST, call -> {
            Turn.reachedMethodOf(job);
            return call.proceed();
        }));
        return async ? ASYNC : ADVISED;
    }

    private static boolean isReactive(Method method) {
        return KotlinDetector.isSuspendingFunction(method)
                || (method.getReturnType() != void.class
                        && ReactiveAdapterRegistry.getSharedInstance().getAdapter(method.getReturnType()) != null);
    }

    private static int indexOfAsync(Advised proxy, Method method, Class<?> type) {
        Advisor[] advisors = proxy.getAdvisors();
        for (int i = 0; i < advisors.length; i++) {
            if (advisors[i] instanceof AsyncAnnotationAdvisor async
                    && async.getPointcut().getClassFilter().matches(type)
                    && async.getPointcut().getMethodMatcher().matches(method, type)) {
                return i;
            }
        }
        return -1;
    }

    // A method with two schedules comes here twice.
    private static void addOnce(Advised proxy, int index, OnMethod advisor) {
        if (Stream.of(proxy.getAdvisors())
                .noneMatch(other -> other instanceof OnMethod own && own.doesTheSameAs(advisor))) {
            proxy.addAdvisor(index, advisor);
        }
    }

    private static MethodInterceptor noteHandOver(ScheduledJob job) {
        return call -> {
            job.turns().setQueuedOnExecutor(true);
            try {
                return call.proceed();
            } catch (Throwable refused) {
                job.turns().setQueuedOnExecutor(false);
                throw refused;
            }
        };
    }

    private static MethodInterceptor runOnExecutor(ScheduledJob job) {
        return call -> {
            job.turns().setQueuedOnExecutor(false);
            Turn turn = new Turn(job, false);
            Object result;
            try {
                result = call.proceed();
            } catch (Throwable thrown) {
                turn.end(thrown);
                throw thrown;
            }
            turn.end(
                    result instanceof CompletableFuture<?> future
                            ? future.handle((value, thrown) -> thrown).getNow(null)
                            : null);
            return result;
        };
    }

    private enum Place {
        BEFORE_HAND_OVER,
        ON_EXECUTOR,
        INNERMOST
    }

    private static final class OnMethod extends StaticMethodMatcherPointcutAdvisor {

        private final String name;
        private final Place place;

        OnMethod(Method method, Place place, MethodInterceptor advice) {
            super(advice);
            this.name = method.getName();
            this.place = place;
        }

        @Override
        public boolean matches(Method method, Class<?> type) {
            return method.getParameterCount() == 0 && method.getName().equals(name);
        }

        boolean doesTheSameAs(OnMethod other) {
            return name.equals(other.name) && place == other.place;
        }
    }
}
