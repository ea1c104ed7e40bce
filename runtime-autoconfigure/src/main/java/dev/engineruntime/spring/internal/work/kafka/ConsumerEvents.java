package dev.engineruntime.spring.internal.work.kafka;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.event.ConsumerRetryAuthEvent;
import org.springframework.kafka.event.ConsumerRetryAuthSuccessfulEvent;
import org.springframework.kafka.event.ConsumerStartingEvent;
import org.springframework.kafka.event.ConsumerStoppedEvent;
import org.springframework.kafka.event.ConsumerStoppingEvent;
import org.springframework.kafka.event.KafkaEvent;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.MessageListenerContainer;

/** Follows the consumers of every container, also of one that has not been found yet. Events come on their threads. */
final class ConsumerEvents {

    @GuardedBy("this")
    private final Map<MessageListenerContainer, Consumers> byContainer = new WeakHashMap<>();

    @SuppressWarnings("ThreadLocalUsage") // A parent context gets the same events, and needs its own record of them.
    private final ThreadLocal<@Nullable ConsumerThread> current = new ThreadLocal<>();

    @GuardedBy("this")
    private long seen;

    synchronized Consumers of(MessageListenerContainer container) {
        return byContainer.computeIfAbsent(container, unused -> new Consumers(++seen));
    }

    synchronized List<MessageListenerContainer> newestFirst() {
        return List.copyOf(byContainer.keySet()).stream()
                .sorted(Comparator.comparingLong(container -> -of(container).serial()))
                .toList();
    }

    /** The consumer that runs on this thread, or last did. */
    @Nullable
    ConsumerThread current() {
        return current.get();
    }

    void leaveThread() {
        current.remove();
    }

    void on(KafkaEvent event) {
        if (!(event.getSource() instanceof AbstractMessageListenerContainer<?, ?> child)) {
            return;
        }
        if (event instanceof ConsumerStartingEvent) {
            MessageListenerContainer container = event.getContainer(MessageListenerContainer.class);
            current.set(of(container).starting(child));
            return;
        }
        ConsumerThread consumer = current.get();
        if (consumer == null) {
            return;
        }
        if (event instanceof ConsumerRetryAuthEvent retry) {
            consumer.refused(retry.getReason() == ConsumerRetryAuthEvent.Reason.AUTHENTICATION ? "login" : "access");
        } else if (event instanceof ConsumerRetryAuthSuccessfulEvent) {
            consumer.accepted();
        } else if (event instanceof ConsumerStoppingEvent && child.isRunning()) {
            consumer.dying(new ClientMetrics(child.metrics().values()).loginFailed());
        } else if (event instanceof ConsumerStoppedEvent stopped) {
            consumer.stopped(stopped.getReason());
        }
    }
}
