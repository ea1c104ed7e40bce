package dev.engineruntime.spring.internal.work.kafka;

import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.watch.StopWitness;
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

/** Works out the condition of one container from its own flags, its consumers' events and their clients' metrics. */
final class ContainerReader {

    private static final Duration AUTH_RESTART = Duration.ofSeconds(10);

    private final AbstractMessageListenerContainer<?, ?> container;
    private final Consumers consumers;
    private final ContainerHooks hooks;
    private volatile Map<ConsumerThread, ClientMetrics> metrics = Map.of();
    private volatile Duration pollLimit = PollLimit.DEFAULT;
    private volatile @Nullable ConsumerThread lastRefused;

    ContainerReader(ContainerHooks hooks, Consumers consumers) {
        this.container = hooks.container();
        this.consumers = consumers;
        this.hooks = hooks;
    }

    Duration pollLimit() {
        return pollLimit;
    }

    WorkCondition read() {
        WorkCondition seen = readOnce();
        // The container's flags change one by one in a start or a stop, so a death is confirmed by a second reading.
        return seen.status() == WorkCondition.Status.DEAD ? readOnce() : seen;
    }

    private WorkCondition readOnce() {
        // Read before isRunning(): it blocks while a start is in progress, and an orderly stop leaves it true.
        boolean expected = container.isInExpectedState();
        if (!container.isRunning()) {
            return consumers.isStoppedByEngine() ? StopWitness.OFF : stopped(expected);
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
            return StopWitness.OFF;
        }
        if (!container.isContainerPaused()) {
            return running(children);
        }
        return present.stream()
                .map(consumer -> consumer.polls().trouble())
                .filter(Objects::nonNull)
                .findFirst()
                .orElseGet(this::paused);
    }

    // The failure of a handler's future reaches the error handler, which may pause the container, but no interceptor.
    private WorkCondition paused() {
        Throwable cause = consumers.resultsEndRuns() ? consumers.runs().counts().lastFailure() : null;
        return cause != null
                ? WorkCondition.failing("It was paused after its handler failed", cause)
                : WorkCondition.off("It is paused");
    }

    // A concurrent container that was stopped normally is off, even if one of its consumers had died before.
    private WorkCondition stopped(boolean expected) {
        boolean onPurpose = expected && container instanceof ConcurrentMessageListenerContainer;
        return Objects.requireNonNullElse(onPurpose ? null : deathAmong(consumers.all(), expected), StopWitness.OFF);
    }

    private @Nullable WorkCondition deathAmong(Collection<ConsumerThread> present, boolean expected) {
        boolean taskIsSeen = children().stream().allMatch(ConsumerExecutor::isIn);
        if (present.stream().anyMatch(consumer -> consumer.isClosingWithCauseUnknown(taskIsSeen))) {
            return WorkCondition.degraded("A consumer is closing after a fault");
        }
        if (container.getContainerProperties().isRestartAfterAuthExceptions()) {
            present.stream()
                    .filter(consumer -> consumer.reason() == ConsumerStoppedEvent.Reason.AUTH)
                    .forEach(consumer -> lastRefused = consumer);
            ConsumerThread refused = lastRefused;
            if (refused != null && (refused.diedWithin(AUTH_RESTART) || (!expected && container.isChildRunning()))) {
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
                    client = new ClientMetrics(child.metrics().values());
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
        return worst != null ? worst : okIfFullySeen(children);
    }

    private @Nullable WorkCondition troubleOf(
            AbstractMessageListenerContainer<?, ?> child, ConsumerThread consumer, ClientMetrics client) {
        // The client's own figure is preferred, because an error handler that retries a batch polls without our
        // interceptor.
        Duration sincePoll = client.sincePoll();
        sincePoll = sincePoll == null && consumer.polls().areSeen()
                ? consumer.polls().sinceLastBegan()
                : sincePoll;
        // Either figure counts from the start of the poll, so allow for an idle poll's whole timeout.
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
        return client.isCutOff() ? ClientMetrics.CUT_OFF : consumer.polls().trouble();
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

    private WorkCondition okIfFullySeen(List<? extends AbstractMessageListenerContainer<?, ?>> children) {
        for (AbstractMessageListenerContainer<?, ?> child : children) {
            ConsumerThread consumer = consumers.of(child.getListenerId());
            ClientMetrics client = consumer == null ? null : metrics.get(consumer);
            boolean polledUnseen = consumer != null
                    && client != null
                    && client.sincePoll() != null
                    && !consumer.polls().areSeen();
            if (consumer == null || (hooks.recordsRuns() && polledUnseen)) {
                return WorkCondition.unknown(
                        PrivateMember.KAFKA_RECORD_INTERCEPTOR.exists()
                                ? "It was started before it could be hooked, so its runs are not seen until its next start"
                                : PrivateMember.KAFKA_RECORD_INTERCEPTOR.warning());
            }
        }
        return hooks.missesAsyncResults()
                ? WorkCondition.unknown(PrivateMember.KAFKA_HANDLER.warning())
                : WorkCondition.ok();
    }

    private List<? extends AbstractMessageListenerContainer<?, ?>> children() {
        return container instanceof ConcurrentMessageListenerContainer<?, ?> parent
                ? parent.getContainers()
                : List.of(container);
    }
}
