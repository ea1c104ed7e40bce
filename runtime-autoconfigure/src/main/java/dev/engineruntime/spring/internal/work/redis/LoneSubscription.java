package dev.engineruntime.spring.internal.work.redis;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkCondition;
import org.springframework.data.redis.stream.Subscription;

/** A stream subscription that is a bean while its container is none. Only the container could start it again. */
final class LoneSubscription implements BackgroundWork {

    private static final String REMEDY = "To have its runs seen and to adopt it, declare its container as a bean";

    private final String id;
    private final Subscription subscription;
    private volatile boolean seenActive;

    LoneSubscription(String id, Subscription subscription) {
        this.id = id;
        this.subscription = subscription;
        seenActive = subscription.isActive();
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
            seenActive = true;
            return WorkCondition.ok(REMEDY);
        }
        return seenActive
                ? WorkCondition.dead("It was cancelled, and only its error handler was told why. " + REMEDY, null)
                : WorkCondition.off("It has not been seen active");
    }
}
