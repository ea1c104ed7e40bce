package dev.engineruntime.spring.internal.work.sqs;

import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.WorkCondition;
import io.awspring.cloud.sqs.listener.AbstractMessageListenerContainer;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.springframework.retry.RetryContext;
import org.springframework.retry.backoff.BackOffContext;
import org.springframework.retry.backoff.BackOffPolicy;

/**
 * Wraps a container's back-off, which is its only sign of failing polls. Until a poll succeeds, it backs off in
 * every turn, and a turn lasts at most {@code maxDelayBetweenPolls}.
 */
final class PollBackOff implements BackOffPolicy {

    private static final int FAILING_AFTER = 3;

    private final BackOffPolicy own;
    private final AtomicInteger inARow = new AtomicInteger();
    private final long longestTurn;
    private final AtomicInteger waiting = new AtomicInteger();
    private volatile long failingUntil = RunningTime.nanoTime();

    private PollBackOff(BackOffPolicy own, Duration maxDelayBetweenPolls) {
        this.own = own instanceof PollBackOff earlier ? earlier.own : own;
        this.longestTurn = maxDelayBetweenPolls.plusSeconds(1).toNanos();
    }

    /** Installs a new wrapper, with no failures on record. The container must not be running. */
    static PollBackOff addTo(AbstractMessageListenerContainer<?, ?, ?> container) {
        var options = container.getContainerOptions();
        PollBackOff fresh = new PollBackOff(options.getPollBackOffPolicy(), options.getMaxDelayBetweenPolls());
        container.configure(builder -> builder.pollBackOffPolicy(fresh));
        return fresh;
    }

    WorkCondition condition() {
        if (waiting.get() == 0 && RunningTime.nanoTime() - failingUntil >= 0) {
            inARow.set(0);
            return WorkCondition.ok();
        }
        return inARow.get() >= FAILING_AFTER
                ? WorkCondition.failing("Its polls keep failing. The container's log says why", null)
                : WorkCondition.degraded("Its polls fail and are retried. The container's log says why");
    }

    @Override
    public @Nullable BackOffContext start(@Nullable RetryContext context) {
        return own.start(context);
    }

    @Override
    public void backOff(BackOffContext context) {
        waiting.incrementAndGet();
        inARow.updateAndGet(count -> Math.min(FAILING_AFTER, count + 1));
        try {
            own.backOff(context);
        } finally {
            failingUntil = RunningTime.nanoTime() + longestTurn;
            waiting.decrementAndGet();
        }
    }
}
