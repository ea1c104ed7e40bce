package dev.engineruntime.spring.internal.work.kafka;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.WorkCondition;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;
import org.jspecify.annotations.Nullable;

/** What one Kafka client's own metrics say. They are safe to read from any thread. */
public final class ClientMetrics {
    public static final WorkCondition CUT_OFF = WorkCondition.degraded("It is reconnecting, and no broker answers");

    private static final String LAST_POLL = "last-poll-seconds-ago";
    private static final String CONNECTIONS = "connection-count";
    private static final String RESPONSES = "response-total";
    private static final String FAILED_LOGINS = "failed-authentication-total";
    private static final Set<String> WANTED = Set.of(LAST_POLL, CONNECTIONS, RESPONSES, FAILED_LOGINS);
    private static final Duration SILENCE = Duration.ofSeconds(3);

    @GuardedBy("this")
    private final Map<String, List<Metric>> byName = new HashMap<>();

    @GuardedBy("this")
    private double responses;

    @GuardedBy("this")
    private long respondedAt = RunningTime.nanoTime();

    @GuardedBy("this")
    private boolean cutOff;

    public ClientMetrics(Collection<? extends Map<MetricName, ? extends Metric>> ofClients) {
        follow(ofClients);
    }

    /** Reads these from now on, as a Streams client's threads come and go. */
    public synchronized void follow(Collection<? extends Map<MetricName, ? extends Metric>> ofClients) {
        byName.clear();
        for (Map<MetricName, ? extends Metric> ofClient : ofClients) {
            for (Map.Entry<MetricName, ? extends Metric> metric : ofClient.entrySet()) {
                MetricName name = metric.getKey();
                if (WANTED.contains(name.name()) && name.group().equals("consumer-metrics")) {
                    byName.computeIfAbsent(name.name(), unused -> new ArrayList<>(1))
                            .add(metric.getValue());
                }
            }
        }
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

    /** Whether no broker answers. Only a response clears it, since a failing attempt briefly counts as a connection. */
    public synchronized boolean isCutOff() {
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

    /** The sum over all consumers, or -1 if none has the metric. */
    private synchronized double value(String name) {
        List<Metric> metrics = byName.get(name);
        return metrics == null
                ? -1
                : metrics.stream()
                        .mapToDouble(metric -> metric.metricValue() instanceof Number number ? number.doubleValue() : 0)
                        .sum();
    }
}
