package dev.engineruntime.spring.internal.work.async;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.Mocks;
import dev.engineruntime.spring.internal.watch.Watch;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.Advisor;
import org.springframework.aop.Pointcut;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.DefaultPointcutAdvisor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.scheduling.annotation.AsyncAnnotationAdvisor;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.annotation.Schedules;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Records the calls of {@code @Async} methods, which include Spring Modulith's listeners. It adds advice to the proxies
 * that Spring has made for them, right behind the hand-over to the executor, and makes no proxy itself.
 */
public final class AsyncMethods implements BeanPostProcessor, BackgroundWork.Source {

    private final ConfigurableListableBeanFactory beans;
    private final Map<String, AsyncMethod> byId = new ConcurrentSkipListMap<>();

    public AsyncMethods(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        for (Object level = bean;
                level instanceof Advised proxy && !Mocks.isMock(level);
                level = AopProxyUtils.getSingletonTarget(level)) {
            Advisor[] advisors = proxy.isFrozen() ? new Advisor[0] : proxy.getAdvisors();
            for (int i = 0; i < advisors.length; i++) {
                if (advisors[i] instanceof AsyncAnnotationAdvisor async
                        && beans.getBean(WatchSettings.class).watches(AsyncMethod.KIND)) {
                    advise(proxy, i + 1, async.getPointcut(), name);
                }
            }
        }
        return bean;
    }

    @Override
    public List<AsyncMethod> find() {
        if (byId.isEmpty()) {
            return List.of();
        }
        Watch watch = beans.getBean(Watch.class);
        return byId.values().stream()
                .filter(method -> method.wasCalled() || watch.settings().isTuned(method.id()))
                .filter(method -> !method.isIgnoredBy(watch.stacks()))
                .toList();
    }

    private void advise(Advised proxy, int index, Pointcut async, String beanName) {
        Class<?> type = ClassUtils.getUserClass(AopUtils.getTargetClass(proxy));
        String bean =
                ScopedProxyUtils.isScopedTarget(beanName) ? ScopedProxyUtils.getOriginalBeanName(beanName) : beanName;
        Map<String, AsyncMethod> byName = new HashMap<>();
        for (Method method : ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS)) {
            // A method that is also @Scheduled is watched as a job, so it is left out here.
            boolean isJob = !AnnotatedElementUtils.getMergedRepeatableAnnotations(
                            method, Scheduled.class, Schedules.class)
                    .isEmpty();
            if (!isJob && async.getMethodMatcher().matches(method, type)) {
                String id = (bean.equals(type.getName()) ? ClassUtils.getShortNameAsProperty(type) : bean) + "-"
                        + method.getName();
                byName.put(method.getName(), byId.computeIfAbsent(id, unused -> new AsyncMethod(id, method)));
            }
        }
        if (!byName.isEmpty()) {
            proxy.addAdvisor(index, new DefaultPointcutAdvisor(async, (MethodInterceptor) call -> {
                AsyncMethod method = byName.get(call.getMethod().getName());
                return method == null ? call.proceed() : method.record(call);
            }));
        }
    }
}
