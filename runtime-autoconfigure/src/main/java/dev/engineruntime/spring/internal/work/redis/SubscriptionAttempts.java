package dev.engineruntime.spring.internal.work.redis;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.access.PrivateMember;
import java.lang.ref.WeakReference;
import java.util.concurrent.TimeUnit;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.BeanWrapperImpl;
import org.springframework.data.redis.connection.ConnectionUtils;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;

/**
 * Records a pub/sub container's attempts to subscribe. Otherwise a failed container looks like one with no listeners,
 * or even says that it listens. The container keeps the connection factory that it has at its initialisation, so it is
 * given a proxy for that time. No message passes through the proxy.
 */
final class SubscriptionAttempts {

    /** Jedis stays in its call for as long as it is subscribed, so one that has not thrown by now has succeeded. */
    private static final long HOLDS_AFTER = TimeUnit.SECONDS.toNanos(1);

    private @Nullable RedisConnectionFactory original;
    private volatile boolean seen;
    private volatile boolean blocks;
    private volatile WeakReference<RedisConnection> subscribed = new WeakReference<>(null);

    @GuardedBy("this")
    private @Nullable Throwable failure;

    @GuardedBy("this")
    private WeakReference<Thread> failedOn = new WeakReference<>(null);

    @GuardedBy("this")
    private int inProgress;

    @GuardedBy("this")
    private long changedAt;

    void lendFactoryTo(RedisMessageListenerContainer container) {
        RedisConnectionFactory factory = container.getConnectionFactory();
        // A container that is already initialised would not subscribe through the proxy.
        if (factory == null || container.isActive()) {
            return;
        }
        try {
            ProxyFactory proxy = new ProxyFactory(factory);
            // The container recognises Lettuce by the factory's class, so the proxy must be a subclass of that.
            proxy.setProxyTargetClass(ConnectionUtils.isAsync(factory));
            // Only Jedis blocks while it is subscribed. Lettuce, Redisson and others return.
            blocks = ConnectionUtils.isJedis(factory);
            proxy.addAdvice((MethodInterceptor) this::onFactory);
            container.setConnectionFactory((RedisConnectionFactory) proxy.getProxy());
            original = factory;
            seen = true;
        } catch (RuntimeException | LinkageError noProxy) {
            seen = false;
        }
    }

    void takeFactoryBackFrom(RedisMessageListenerContainer container) {
        if (original != null) {
            container.setConnectionFactory(original);
            original = null;
        }
    }

    /** Lettuce reconnects beneath the container, which goes on saying that it listens. */
    WorkCondition conditionWhileListening() {
        RedisConnection connection = subscribed.get();
        Object subscription = connection == null || blocks ? null : connection.getSubscription();
        if (!seen) {
            return WorkCondition.unknown(
                    "It says that it listens, but its connection is not seen, because it was initialised before it became a bean");
        }
        if (subscription != null
                && subscription.getClass().getName().equals(PrivateMember.LETTUCE_CONNECTION.owner())) {
            Object lettuce = PrivateMember.LETTUCE_CONNECTION.read(subscription, Object.class);
            if (lettuce == null) {
                return WorkCondition.unknown(PrivateMember.LETTUCE_CONNECTION.warning());
            }
            if (Boolean.FALSE.equals(new BeanWrapperImpl(lettuce).getPropertyValue("open"))) {
                return WorkCondition.degraded("It is reconnecting");
            }
        }
        return WorkCondition.ok("Only its subscription is watched, not its handlers");
    }

    boolean areSeen() {
        return seen;
    }

    /** The last failed attempt to subscribe, or {@code null} once one has succeeded. */
    synchronized @Nullable Failure lastFailure(boolean saysItListens) {
        long age = RunningTime.nanoTime() - changedAt;
        if (inProgress > 0 && saysItListens && age > HOLDS_AFTER) {
            failure = null;
        }
        // Jedis's blocking call can return by itself when a pooled connection fails, and the container does not notice.
        if (failure == null && seen && blocks && inProgress == 0 && saysItListens && age > HOLDS_AFTER) {
            return new Failure(new IllegalStateException("Its subscription has ended unasked"), Long.MAX_VALUE, null);
        }
        return failure == null ? null : new Failure(failure, inProgress > 0 ? 0 : age, failedOn.get());
    }

    synchronized void forget() {
        failure = null;
    }

    private @Nullable Object onFactory(MethodInvocation call) throws Throwable {
        if (!call.getMethod().getName().equals("getConnection")) {
            return call.proceed();
        }
        Object connection = attempt(call);
        if (connection == null) {
            return null;
        }
        try {
            ProxyFactory proxy = new ProxyFactory(RedisConnection.class, (MethodInterceptor) this::onConnection);
            proxy.setTarget(connection);
            return proxy.getProxy(RedisConnection.class.getClassLoader());
        } catch (RuntimeException | LinkageError noProxy) {
            seen = false;
            forget();
            return connection;
        }
    }

    private @Nullable Object onConnection(MethodInvocation call) throws Throwable {
        String method = call.getMethod().getName();
        if (!method.equals("subscribe") && !method.equals("pSubscribe")) {
            return call.proceed();
        }
        long began = RunningTime.nanoTime();
        subscribed = new WeakReference<>((RedisConnection) call.getThis());
        Object nothing = attempt(call);
        if (!blocks || RunningTime.nanoTime() - began > HOLDS_AFTER) {
            forget();
        }
        return nothing;
    }

    private @Nullable Object attempt(MethodInvocation call) throws Throwable {
        count(1);
        try {
            return call.proceed();
        } catch (RuntimeException thrown) {
            failed(thrown);
            throw thrown;
        } finally {
            count(-1);
        }
    }

    private synchronized void count(int change) {
        inProgress += change;
        changedAt = RunningTime.nanoTime();
    }

    private synchronized void failed(Throwable cause) {
        failure = cause;
        failedOn = new WeakReference<>(Thread.currentThread());
        changedAt = RunningTime.nanoTime();
    }

    /**
     * The last failure.
     *
     * @param quietNanos for how long there has been no attempt
     */
    record Failure(
            Throwable cause, long quietNanos, @Nullable Thread thread) {}
}
