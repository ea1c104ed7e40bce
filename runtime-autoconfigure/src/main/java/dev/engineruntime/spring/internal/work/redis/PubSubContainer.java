package dev.engineruntime.spring.internal.work.redis;

import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.StopWitness;
import dev.engineruntime.spring.internal.work.listener.StopAllowance;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;

/** A pub/sub container as work. It hands each message to an executor that it does not give away, so it has no runs. */
final class PubSubContainer implements Listening {

    /** How long after a failure a retry may still come. A scheduled executor has no thread whose stack shows that. */
    private static final long QUIET =
            TimeUnit.MILLISECONDS.toNanos(RedisMessageListenerContainer.DEFAULT_RECOVERY_INTERVAL + 1000);

    private final String id;
    private final RedisMessageListenerContainer container;
    private final SubscriptionAttempts attempts;
    private final StopAllowance stopping = new StopAllowance();

    PubSubContainer(String id, RedisMessageListenerContainer container, SubscriptionAttempts attempts) {
        this.id = id;
        this.container = container;
        this.attempts = attempts;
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
        return "Pub/sub";
    }

    @Override
    public WorkCondition condition() {
        if (!container.isRunning()) {
            return StopWitness.OFF;
        }
        boolean listening = container.isListening();
        SubscriptionAttempts.Failure failure = attempts.lastFailure(listening);
        if (failure == null && listening) {
            return attempts.conditionWhileListening();
        }
        if (failure == null) {
            return attempts.areSeen()
                    ? WorkCondition.ok("It has no listeners, or is subscribing")
                    : WorkCondition.unknown("It does not listen, and it cannot be seen whether it has any listeners");
        }
        if (mayTryAgain(failure)) {
            List<Throwable> chain = Throwables.chain(failure.cause());
            return WorkCondition.degraded("It cannot subscribe: " + Throwables.describe(chain.get(chain.size() - 1)));
        }
        return WorkCondition.dead("It no longer listens, and has given up subscribing", failure.cause());
    }

    @Override
    public void start() {
        // After a start that failed it says that it runs, and would ignore this one.
        container.stop();
        container.start();
        attempts.forget();
    }

    @Override
    public void stop() {
        // It may wait once for a subscription in progress, and once for its end.
        stopping.begin(Duration.ofMillis(container.getMaxSubscriptionRegistrationWaitingTime())
                .multipliedBy(2));
        container.stop();
    }

    @Override
    public boolean isFinishing() {
        return stopping.hasTimeLeft();
    }

    // It is not dead while the container may still retry, because a restart would then subscribe twice.
    private static boolean mayTryAgain(SubscriptionAttempts.Failure failure) {
        Thread thread = failure.thread();
        return failure.quietNanos() < QUIET || (thread != null && PrivateMember.REDIS_RECOVERY.mayBeRunningOn(thread));
    }
}
