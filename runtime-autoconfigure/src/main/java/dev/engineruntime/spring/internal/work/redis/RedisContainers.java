package dev.engineruntime.spring.internal.work.redis;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.watch.Singletons;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;
import org.springframework.data.redis.stream.StreamMessageListenerContainer;
import org.springframework.data.redis.stream.Subscription;

/** Finds the containers and subscriptions among the beans. Neither has events, so the hooks go in as they are made. */
public final class RedisContainers implements BackgroundWork.Source, BeanPostProcessor {

    static final String KIND = "redis";

    private final ConfigurableListableBeanFactory beans;
    private final Singletons<?> streamContainers;
    private final Singletons<Subscription> subscriptionBeans;
    private final Singletons<RedisMessageListenerContainer> pubSubContainers;
    private final Map<RedisMessageListenerContainer, SubscriptionAttempts> attempts = new WeakHashMap<>();
    private Map<Object, BackgroundWork> known = Map.of();

    public RedisContainers(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
        streamContainers = new Singletons<>(beans, StreamMessageListenerContainer.class);
        subscriptionBeans = new Singletons<>(beans, Subscription.class);
        pubSubContainers = new Singletons<>(beans, RedisMessageListenerContainer.class);
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        if (bean instanceof RedisMessageListenerContainer container && isNeeded()) {
            attemptsOf(container).lendFactoryTo(container);
        }
        return bean;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof RedisMessageListenerContainer container) {
            attemptsOf(container).takeFactoryBackFrom(container);
        }
        // Spring's own class is not public, so nobody can miss it. The application's own may be asked for by its type.
        boolean springsOwn = bean.getClass().getPackageName().equals(Subscription.class.getPackageName());
        return springsOwn && bean instanceof StreamMessageListenerContainer<?, ?> container && isNeeded()
                ? new WatchingStreamContainer<>(container)
                : bean;
    }

    @Override
    public List<? extends BackgroundWork> find() {
        if (!isNeeded()) {
            return List.of();
        }
        Map<Object, BackgroundWork> present = new LinkedHashMap<>();
        Set<Subscription> contained = new HashSet<>();
        streamContainers.get().forEach((name, bean) -> {
            if (bean instanceof WatchingStreamContainer<?, ?> container) {
                add(bean, () -> new StreamContainer(name, container), present);
                container.subscriptions().forEach(one -> contained.add(one.handle()));
            }
        });
        subscriptionBeans.get().forEach((name, bean) -> {
            if (!contained.contains(bean)) {
                add(bean, () -> new LoneSubscription(name, bean), present);
            }
        });
        pubSubContainers
                .get()
                .forEach((name, bean) -> add(bean, () -> new PubSubContainer(name, bean, attemptsOf(bean)), present));
        known = present;
        return List.copyOf(present.values());
    }

    private void add(Object bean, Supplier<BackgroundWork> work, Map<Object, BackgroundWork> present) {
        BackgroundWork old = known.get(bean);
        present.put(bean, old != null ? old : work.get());
    }

    private synchronized SubscriptionAttempts attemptsOf(RedisMessageListenerContainer container) {
        return attempts.computeIfAbsent(container, unused -> new SubscriptionAttempts());
    }

    // Asked late, because a post-processor is made before the settings can be.
    private boolean isNeeded() {
        return beans.getBean(WatchSettings.class).mayNeed(KIND);
    }
}
