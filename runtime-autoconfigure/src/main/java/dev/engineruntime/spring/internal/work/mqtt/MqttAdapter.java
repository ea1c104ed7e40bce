package dev.engineruntime.spring.internal.work.mqtt;

import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.StopWitness;
import dev.engineruntime.spring.internal.work.listener.StopAllowance;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.integration.mqtt.core.ClientManager;
import org.springframework.integration.mqtt.inbound.AbstractMqttMessageDrivenChannelAdapter;

/** An inbound adapter as work. Its handlers are behind a channel that others may share, so it has no runs. */
@SuppressWarnings("removal") // Deprecated in Spring Integration 7.2, and the only ones before it.
final class MqttAdapter implements Listening {

    static final String KIND = "mqtt";

    private static final WorkCondition OK = WorkCondition.ok("Only its connection is watched, not its handlers");
    private static final long SUBSCRIBES_WITHIN = TimeUnit.SECONDS.toNanos(5);
    private static final Duration LONGEST_HANDLER = Duration.ofMinutes(5);

    private final String id;
    private final AbstractMqttMessageDrivenChannelAdapter<?, ?> adapter;
    private final Connection connection;
    private final boolean reconnects;
    private final @Nullable SharedClient shared;
    private final StopAllowance stopping = new StopAllowance();
    private volatile boolean reviving;
    private volatile long lastSeenStarting = RunningTime.nanoTime();

    MqttAdapter(
            String id,
            AbstractMqttMessageDrivenChannelAdapter<?, ?> adapter,
            Connection connection,
            boolean reconnects,
            @Nullable SharedClient shared) {
        this.id = id;
        this.adapter = adapter;
        this.connection = connection;
        this.reconnects = reconnects;
        this.shared = shared;
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public String kind() {
        return KIND;
    }

    @Override
    public String description() {
        return String.join(", ", adapter.getTopic());
    }

    @Override
    public WorkCondition condition() {
        // isActive changes when a start or stop begins, and isRunning when it has ended.
        if (!adapter.isActive() || !adapter.isRunning()) {
            lastSeenStarting = RunningTime.nanoTime();
            WorkCondition starting = reviving
                    ? WorkCondition.degraded("It is connecting again")
                    : WorkCondition.unknown("It is connecting");
            return adapter.isActive() ? starting : StopWitness.OFF;
        }
        if (!PrivateMember.MQTT_CLIENT_MANAGER.exists()) {
            return WorkCondition.unknown(PrivateMember.MQTT_CLIENT_MANAGER.warning());
        }
        if (shared != null && !shared.manager().isConnected()) {
            return shared.manager().isRunning() ? lost(shared.connection().failure()) : StopWitness.OFF;
        }
        Connection.Failure failure = connection.failure();
        if (failure != null) {
            return failure.refused()
                    ? WorkCondition.dead("The broker has refused its subscription", failure.cause())
                    : lost(failure);
        }
        // A client that reconnects by itself has no event for a first connection that fails.
        boolean waiting = shared == null && !connection.isSubscribed() && adapter.getTopic().length > 0;
        return waiting && RunningTime.nanoTime() - lastSeenStarting > SUBSCRIBES_WITHIN
                ? WorkCondition.degraded("It has not been able to subscribe yet")
                : OK;
    }

    @Override
    public void start() throws Exception {
        // After a start that failed it says that it runs, and would ignore this one.
        if (adapter.isRunning()) {
            stop();
        }
        reviving = connection.failure() != null;
        connection.forget();
        lastSeenStarting = RunningTime.nanoTime();
        adapter.start();
        if (shared != null) {
            shared.connect(reconnects);
        }
        // Neither the adapter's start nor the manager's throws when the broker is down, so check the result.
        WorkCondition seen = condition();
        if (seen.status() == WorkCondition.Status.DEAD) {
            throw seen.cause() instanceof Exception cause
                    ? cause
                    : new IllegalStateException(seen.reason(), seen.cause());
        }
    }

    // Waits for handlers itself: Paho does not, and an acknowledgement after its stop blocks MQTT 5's next connect.
    @Override
    public void stop() throws InterruptedException {
        List<Thread> delivering = shared != null
                ? List.of()
                : setting(PrivateMember.MQTT_CLIENT_ID, String.class)
                        .map(Paho::deliveringThreads)
                        .orElse(List.of());
        BooleanSupplier idle = () -> delivering.stream().noneMatch(Paho::isDelivering);
        stopping.begin(Duration.ofMillis(ClientManager.QUIESCENT_TIMEOUT));
        stopping.await(idle);
        disconnect();
        stopping.begin(LONGEST_HANDLER);
        while (!idle.getAsBoolean()) {
            Thread.sleep(20);
        }
        for (Thread thread : delivering) {
            // Bounded, because a client of another broker may have the same id.
            thread.join(1000);
        }
    }

    @Override
    public boolean isFinishing() {
        return stopping.hasTimeLeft();
    }

    private void disconnect() {
        Optional<Long> quiescent = setting(PrivateMember.MQTT_QUIESCENT_TIMEOUT, Long.class);
        stopping.begin(Duration.ofMillis(quiescent.orElse(ClientManager.QUIESCENT_TIMEOUT))
                .plusMillis(setting(PrivateMember.MQTT_DISCONNECT_TIMEOUT, Long.class)
                        .orElse(ClientManager.DISCONNECT_COMPLETION_TIMEOUT)));
        // With no connection, nothing in flight can complete, so skip Paho's wait of the quiescent timeout.
        Connection.Failure failure = connection.failure();
        Optional<Long> skipped = quiescent.filter(unused -> failure != null && !failure.refused());
        skipped.ifPresent(unused -> adapter.setQuiescentTimeout(0));
        try {
            adapter.stop();
        } finally {
            skipped.ifPresent(adapter::setQuiescentTimeout);
        }
    }

    private <T> Optional<T> setting(PrivateMember getter, Class<T> type) {
        return Optional.ofNullable(getter.read(adapter, type));
    }

    private WorkCondition lost(Connection.@Nullable Failure failure) {
        Throwable cause = failure == null ? null : failure.cause();
        return reconnects
                ? WorkCondition.degraded(
                        "It is reconnecting" + (cause == null ? "" : ": " + Throwables.describe(cause)))
                : WorkCondition.dead("It has no connection, and does not reconnect by itself", cause);
    }

    /** The one client of several adapters. It has no event for a lost connection. */
    record SharedClient(ClientManager<?, ?> manager, Connection connection) {

        /** Reconnects with a second start, because a stop would close the client that the other adapters hold. */
        void connect(boolean reconnects) {
            synchronized (connection) {
                if (!reconnects && manager.isRunning() && !manager.isConnected()) {
                    connection.forget();
                    manager.start();
                }
            }
        }
    }
}
