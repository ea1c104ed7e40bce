package dev.engineruntime.spring.internal.work.kafka;

import dev.engineruntime.spring.WorkCondition;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.event.ConsumerStoppedEvent;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.ConcurrentMessageListenerContainer;
import org.springframework.kafka.listener.adapter.AsyncRepliesAware;

/** Works out the condition of one container from its own flags, its consumers' events and their clients' metrics. */
final class ContainerReader {

    static final WorkCondition OFF = WorkCondition.off("It has not been started, or was stopped on purpose");

    private static final Duration OWN_RESTART = Duration.ofSeconds(10);

    private final AbstractMessageListenerContainer<?, ?> container;
    private final Consumers consumers;
    private final boolean hasRuns;
    private volatile Map<ConsumerThread, ClientMetrics> metrics = Map.of();
    private volatile Duration pollLimit = PollLimit.DEFAULT;
    private volatile @Nullable ConsumerThread lastRefused;

    ContainerReader(AbstractMessageListenerContainer<?, ?> container, Consumers consumers, boolean hasRuns) {
        this.container = container;
        this.consumers = consumers;
        this.hasRuns = hasRuns;
    }

    Duration pollLimit() {
        return pollLimit;
    }

    WorkCondition read() {
        WorkCondition seen = readOnce();
        // The flags change one by one in a start or a stop, so only a death that lasts is one.
        return seen.status() == WorkCondition.Status.DEAD ? readOnce() : seen;
    }

    private WorkCondition readOnce() {
        // Asked first, because it waits for a start in progress, and an orderly stop never makes it false.
        boolean expected = container.isInExpectedState();
        if (!container.isRunning()) {
            return consumers.isStoppedByEngine() ? OFF : stopped(expected);
        }
        List<? extends AbstractMessageListenerContainer<?, ?>> children = children();
        List<ConsumerThread> present = children.stream()
                .map(child -> consumers.of(child.getListenerId()))
                .filter(Objects::nonNull)
                .toList();
        if (children.isEmpty()) {
            return WorkCondition.dead("Its container says that it runs, and has no consumer", null);
        }
        WorkCondition death = deathAmong(present, expected);
        if (death != null) {
            return death;
        }
        if (children.stream().noneMatch(AbstractMessageListenerContainer::isRunning)) {
            return OFF;
        }
        return container.isContainerPaused() ? WorkCondition.off("It is paused") : running(children);
    }

    // A concurrent container that was stopped in order is off, whatever had become of a child before.
    private WorkCondition stopped(boolean expected) {
        boolean onPurpose = expected && container instanceof ConcurrentMessageListenerContainer;
        return Objects.requireNonNullElse(onPurpose ? null : deathAmong(consumers.all(), expected), OFF);
    }

    private @Nullable WorkCondition deathAmong(Collection<ConsumerThread> present, boolean expected) {
        boolean taskIsSeen = children().stream().allMatch(ConsumerExecutor::isIn);
        if (present.stream().anyMatch(consumer -> consumer.owesItsCause(taskIsSeen))) {
            return WorkCondition.degraded("A consumer is closing after a fault");
        }
        if (container.getContainerProperties().isRestartAfterAuthExceptions()) {
            present.stream()
                    .filter(consumer -> consumer.reason() == ConsumerStoppedEvent.Reason.AUTH)
                    .forEach(consumer -> lastRefused = consumer);
            ConsumerThread refused = lastRefused;
            if (refused != null && (refused.diedWithin(OWN_RESTART) || (!expected && container.isChildRunning()))) {
                return WorkCondition.degraded("The broker refuses it, and Spring restarts it to try again");
            }
            lastRefused = null;
        }
        WorkCondition death = Deaths.among(present);
        return death != null || expected ? death : Deaths.byErrorHandler(present);
    }

    private WorkCondition running(List<? extends AbstractMessageListenerContainer<?, ?>> children) {
        Map<ConsumerThread, ClientMetrics> known = new HashMap<>();
        WorkCondition worst = null;
        for (AbstractMessageListenerContainer<?, ?> child : children) {
            ConsumerThread consumer = consumers.of(child.getListenerId());
            if (consumer != null && !consumer.hasEnded()) {
                ClientMetrics client = metrics.get(consumer);
                if (client == null) {
                    client = new ClientMetrics(child);
                    pollLimit = PollLimit.of(container);
                }
                known.put(consumer, client);
                WorkCondition trouble = troubleOf(child, consumer, client);
                if (trouble != null && (worst == null || trouble.status() == WorkCondition.Status.SLOW)) {
                    worst = trouble;
                }
            }
        }
        metrics = known;
        return worst != null ? worst : WorkCondition.ok(blindSpot(children));
    }

    private @Nullable WorkCondition troubleOf(
            AbstractMessageListenerContainer<?, ?> child, ConsumerThread consumer, ClientMetrics client) {
        // The client's count comes first, because an error handler that retries a batch polls behind Spring's back.
        Duration sincePoll = client.sincePoll();
        sincePoll = sincePoll == null && RunInterceptors.areIn(child) ? consumer.sincePoll() : sincePoll;
        // Both count from the poll's beginning, and an idle poll lasts for its whole timeout.
        Duration allowed = pollLimit.plusMillis(child.getContainerProperties().getPollTimeout());
        if (sincePoll != null && sincePoll.compareTo(allowed) > 0) {
            return WorkCondition.slow("A consumer has not polled within its max.poll.interval.ms of "
                            + pollLimit.toMillis() + ", so its group goes on without it")
                    .withThread(consumer.thread());
        }
        String refusal = consumer.refusal(() -> readsAllItsTopics(child));
        if (refusal != null) {
            return WorkCondition.degraded("The broker refuses its " + refusal + ", and it keeps trying");
        }
        return client.isCutOff() ? WorkCondition.degraded("It is reconnecting, and no broker answers") : null;
    }

    private static boolean readsAllItsTopics(AbstractMessageListenerContainer<?, ?> child) {
        String[] topics = child.getContainerProperties().getTopics();
        Collection<TopicPartition> assigned = child.getAssignedPartitions();
        return topics == null
                || (assigned != null
                        && Stream.of(assigned.toArray(TopicPartition[]::new))
                                .map(TopicPartition::topic)
                                .toList()
                                .containsAll(List.of(topics)));
    }

    private @Nullable String blindSpot(List<? extends AbstractMessageListenerContainer<?, ?>> children) {
        if (!hasRuns) {
            return null;
        }
        if (!children.stream().allMatch(RunInterceptors::areIn)) {
            return "It started before it was found, so its runs are not seen until its next start";
        }
        return container.getContainerProperties().getMessageListener() instanceof AsyncRepliesAware listener
                        && listener.isAsyncReplies()
                ? "Its method is asynchronous, so a run ends when that returns"
                : null;
    }

    private List<? extends AbstractMessageListenerContainer<?, ?>> children() {
        return container instanceof ConcurrentMessageListenerContainer<?, ?> parent
                ? parent.getContainers()
                : List.of(container);
    }
}
