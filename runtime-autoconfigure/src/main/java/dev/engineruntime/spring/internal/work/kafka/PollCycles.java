package dev.engineruntime.spring.internal.work.kafka;

import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.work.listener.RepeatedFailure;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.MessageListenerContainer;

/** Notices a consumer whose polls keep failing, or that a failure has paused. Only the consumer's thread writes it. */
final class PollCycles {
    /** An idle poll lasts its timeout, or 100 ms if paused. This many instant, empty polls mean that polls throw. */
    private static final int INSTANT_POLLS = 500;

    private static final long INSTANT_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final WeakReference<MessageListenerContainer> child;
    private final boolean idlePollsWait;
    private final RepeatedFailure failures = new RepeatedFailure();
    private volatile long beganAt = RunningTime.nanoTime();
    private volatile boolean intercepted;
    private volatile @Nullable Exception pausedFor;
    private boolean failed;
    private boolean hadRecords;
    private int instantPolls;

    PollCycles(MessageListenerContainer child) {
        this.child = new WeakReference<>(child);
        ContainerProperties properties = child.getContainerProperties();
        this.idlePollsWait = Math.min(
                        properties.getPollTimeout(),
                        properties.getPollTimeoutWhilePaused().toMillis())
                >= 50;
    }

    void began() {
        beganAt = RunningTime.nanoTime();
        intercepted = true;
    }

    void recordArrived() {
        hadRecords = true;
    }

    void failed(Exception cause) {
        failed = true;
        failures.failed(cause);
    }

    /** Ends a poll cycle. The argument is what the handler last threw in it, if anything. */
    void ended(@Nullable Exception handlerFailure) {
        boolean instant = idlePollsWait && !hadRecords && RunningTime.nanoTime() - beganAt < INSTANT_NANOS;
        instantPolls = instant ? Math.min(INSTANT_POLLS, instantPolls + 1) : 0;
        if (!failed && instantPolls == INSTANT_POLLS) {
            failures.failed(null);
        } else if (!failed) {
            failures.succeeded();
        }
        if (handlerFailure != null || pausedFor != null) {
            MessageListenerContainer container = child.get();
            boolean paused = container != null && container.isPauseRequested();
            pausedFor = !paused ? null : handlerFailure != null ? handlerFailure : pausedFor;
        }
        failed = false;
        hadRecords = false;
    }

    /** Whether the engine's interceptors are called on this consumer. */
    boolean areSeen() {
        return intercepted;
    }

    Duration sinceLastBegan() {
        return RunningTime.since(beganAt);
    }

    /** Returns {@code null} if the polls succeed. */
    @Nullable
    WorkCondition trouble() {
        Exception cause = pausedFor;
        return cause != null
                ? WorkCondition.failing("It was paused after its handler failed", cause)
                : failures.failing("Its polls keep failing, as the container's log shows");
    }
}
