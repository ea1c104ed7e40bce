package dev.engineruntime.spring.internal.work.redis;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.watch.StopWitness;
import org.springframework.data.redis.stream.Subscription;

/** A stream subscription bean whose container is not a bean. It cannot be adopted: only a container restarts it. */
final class LoneSubscription implements BackgroundWork {

    private static final String REMEDY = "To have its runs seen and to adopt it, declare its container as a bean";

    private final String id;
    private final Subscription subscription;

    LoneSubscription(String id, Subscription subscription) {
        this.id = id;
        this.subscription = subscription;
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public String kind() {
        return RedisContainers.KIND;
    }

    @Override
    public String description() {
        return "A stream subscription";
    }

    @Override
    public WorkCondition condition() {
        if (subscription.isActive()) {
            return WorkCondition.unknown("It is active, but its reads and runs are not seen. " + REMEDY);
        }
        return StopWitness.unexplained("It was cancelled or never began");
    }
}
