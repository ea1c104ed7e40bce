package dev.engineruntime.spring.internal.work.kafka;

import dev.engineruntime.internal.host.RunningTime;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.Metric;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.listener.MessageListenerContainer;

/** What one Kafka client's own metrics say. They are safe to read from any thread. */
final class ClientMetrics {

    private static final String LAST_POLL = "last-poll-seconds-ago";
    private static final String CONNECTIONS = "connection-count";
    private static final String RESPONSES = "response-total";
    private static final String FAILED_LOGINS = "failed-authentication-total";
    private static final Set<String> WANTED = Set.of(LAST_POLL, CONNECTIONS, RESPONSES, FAILED_LOGINS);
    private static final Duration SILENCE = Duration.ofSeconds(3);

    private final Map<String, Metric> byName = new HashMap<>();
    private double responses;
    private long respondedAt = RunningTime.nanoTime();
    private boolean cutOff;

    ClientMetrics(MessageListenerContainer child) {
        child.metrics()
                .values()
                .forEach(ofClient -> ofClient.forEach((name, metric) -> {
                    if (WANTED.contains(name.name()) && name.group().equals("consumer-metrics")) {
                        byName.put(name.name(), metric);
                    }
                }));
    }

    /** Since the latest poll began, or {@code null} if the client does not say. */
    @Nullable
    Duration sincePoll() {
        double seconds = value(LAST_POLL);
        return seconds >= 0 ? Duration.ofSeconds((long) seconds) : null;
    }

    boolean loginFailed() {
        return value(FAILED_LOGINS) > 0;
    }

    /** Each attempt to connect counts as a connection for a moment, so only an answer ends this. */
    synchronized boolean isCutOff() {
        double answered = value(RESPONSES);
        if (answered != responses) {
            responses = answered;
            respondedAt = RunningTime.nanoTime();
            cutOff = false;
        } else if (value(CONNECTIONS) == 0 && RunningTime.nanoTime() - respondedAt > SILENCE.toNanos()) {
            cutOff = true;
        }
        return cutOff;
    }

    private double value(String name) {
        Metric metric = byName.get(name);
        return metric != null && metric.metricValue() instanceof Number number ? number.doubleValue() : -1;
    }
}
