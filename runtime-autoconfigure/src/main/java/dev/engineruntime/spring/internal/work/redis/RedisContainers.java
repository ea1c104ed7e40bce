package dev.engineruntime.spring.internal.work.redis;

import static java.util.Objects.requireNonNullElseGet;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.access.Mocks;
import dev.engineruntime.spring.internal.watch.UnreadableWork;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.aop.framework.Advised;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;
import org.springframework.data.redis.stream.StreamMessageListenerContainer;
import org.springframework.data.redis.stream.Subscription;

/** Finds Redis containers and subscriptions. They publish no events, so containers are hooked as they are made. */
public final class RedisContainers implements BackgroundWork.Source, BeanPostProcessor {
    static final String KIND = "redis";

    private final ConfigurableListableBeanFactory beans;
    private final ExistingBeans<?> streamContainers;
    private final ExistingBeans<Subscription> subscriptionBeans;
    private final ExistingBeans<RedisMessageListenerContainer> pubSubContainers;

    @GuardedBy("this")
    private final Map<RedisMessageListenerContainer, SubscriptionAttempts> attempts = new WeakHashMap<>();

    private IdentityHashMap<Object, BackgroundWork> known = new IdentityHashMap<>();

    public RedisContainers(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
        streamContainers = new ExistingBeans<>(beans, StreamMessageListenerContainer.class);
        subscriptionBeans = new ExistingBeans<>(beans, Subscription.class);
        pubSubContainers = new ExistingBeans<>(beans, RedisMessageListenerContainer.class);
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        if (bean instanceof RedisMessageListenerContainer container && mayHook(bean)) {
            attemptsOf(container).lendFactoryTo(container);
        }
        return bean;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof RedisMessageListenerContainer container && mayHook(bean)) {
            attemptsOf(container).takeFactoryBackFrom(container);
        }
        // Only Spring's own class is wrapped: it is not public, so no bean can be asking for it by type.
        boolean springsOwn = bean.getClass().getPackageName().equals(Subscription.class.getPackageName());
        return springsOwn && bean instanceof StreamMessageListenerContainer<?, ?> container && mayHook(bean)
                ? new WatchingStreamContainer<>(container)
                : bean;
    }

    @Override
    public List<BackgroundWork> find() {
        List<BackgroundWork> found = new ArrayList<>();
        if (!isWanted()) {
            return found;
        }
        IdentityHashMap<Object, BackgroundWork> present = new IdentityHashMap<>();
        BiConsumer<Object, Supplier<BackgroundWork>> add = (bean, work) ->
                found.add(present.computeIfAbsent(bean, unused -> requireNonNullElseGet(known.get(bean), work)));
        Set<Subscription> contained = new HashSet<>();
        streamContainers.get().forEach((name, bean) -> {
            if (bean instanceof WatchingStreamContainer<?, ?> container) {
                add.accept(bean, () -> new StreamContainer(name, container));
                container.subscriptions().forEach(one -> contained.add(one.handle()));
            } else {
                found.add(new UnreadableWork(
                        name, KIND, "Only a container from StreamMessageListenerContainer.create can be watched"));
            }
        });
        subscriptionBeans.get().forEach((name, bean) -> {
            if (!contained.contains(bean)) {
                add.accept(bean, () -> new LoneSubscription(name, bean));
            }
        });
        pubSubContainers
                .get()
                .forEach((name, bean) -> add.accept(bean, () -> new PubSubContainer(name, bean, attemptsOf(bean))));
        known = present;
        Stream.of(streamContainers, pubSubContainers)
                .flatMap(ofType -> ofType.scoped().stream())
                .forEach(name -> found.add(UnreadableWork.scoped(name, KIND)));
        return found;
    }

    private synchronized SubscriptionAttempts attemptsOf(RedisMessageListenerContainer container) {
        return attempts.computeIfAbsent(container, unused -> new SubscriptionAttempts());
    }

    private boolean mayHook(Object bean) {
        return !(bean instanceof Advised) && !Mocks.isMock(bean) && isWanted();
    }

    // Looked up each time, because a post-processor is created before the settings bean.
    private boolean isWanted() {
        return beans.getBean(WatchSettings.class).mayNeed(KIND);
    }
}
