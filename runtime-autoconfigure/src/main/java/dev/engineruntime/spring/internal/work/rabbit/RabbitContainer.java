package dev.engineruntime.spring.internal.work.rabbit;

import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.StopWitness;
import dev.engineruntime.spring.internal.work.listener.ListenerMethods;
import dev.engineruntime.spring.internal.work.listener.StopAllowance;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer;

/** A simple or a direct container as work. */
final class RabbitContainer implements Listening {

    static final String KIND = "rabbit";

    private final String id;
    private final AbstractMessageListenerContainer container;
    private final ContainerSettings settings;
    private final ContainerEvents events;
    private final @Nullable HandlerRuns handlers;
    private final ListenerMethods<?> methods;
    private final StopAllowance stopping = new StopAllowance();
    private volatile boolean stoppedByEngine;

    RabbitContainer(
            String id,
            AbstractMessageListenerContainer container,
            ContainerEvents events,
            @Nullable HandlerRuns handlers,
            ListenerMethods<?> methods) {
        this.id = id;
        this.container = container;
        this.settings = new ContainerSettings(container);
        this.events = events;
        this.handlers = handlers;
        this.methods = methods;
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
        return methods.describe(id, List.of(container.getQueueNames()));
    }

    @Override
    public @Nullable WorkRuns runs() {
        return handlers == null ? null : handlers.runs();
    }

    @Override
    public WorkCondition condition() {
        if (!container.isRunning()) {
            return whyStopped();
        }
        if (container.isActive()) {
            stoppedByEngine = false;
        }
        String mending = events.mending(List.of(container.getQueueNames()));
        if (mending != null) {
            return WorkCondition.degraded(mending);
        }
        if (container.getQueueNames().length == 0) {
            return WorkCondition.off("It has been given no queue");
        }
        if (handlers != null) {
            return handlers.okIfSeen();
        }
        // A binding has no advice, because its channel records the runs. That is no reason for a warning.
        return PrivateMember.RABBIT_ADVICE.exists()
                ? WorkCondition.ok()
                : WorkCondition.unknown(PrivateMember.RABBIT_ADVICE.warning());
    }

    @Override
    public void start() {
        events.forget();
        stoppedByEngine = false;
        container.start();
    }

    @Override
    public void stop() throws InterruptedException {
        stoppedByEngine = true;
        // With either of these on, the container interrupts its handlers after its shutdown timeout.
        Optional<Boolean> forceCloseChannel = settings.forceCloseChannel();
        Optional<Boolean> forceStop = settings.forceStop();
        forceCloseChannel.ifPresent(unused -> container.setForceCloseChannel(false));
        forceStop.ifPresent(unused -> container.setForceStop(false));
        try {
            stopConsumers();
        } finally {
            forceCloseChannel.ifPresent(container::setForceCloseChannel);
            forceStop.ifPresent(container::setForceStop);
        }
        if (handlers != null) {
            handlers.applyAtNextStart();
        }
    }

    @Override
    public boolean isFinishing() {
        return stopping.hasTimeLeft();
    }

    private void stopConsumers() throws InterruptedException {
        // It may wait once for pending replies, and once for its consumers.
        stopping.begin(Duration.ofMillis(settings.shutdownTimeoutMillis()).multipliedBy(2));
        CountDownLatch stopped = new CountDownLatch(1);
        if (container.getAcknowledgeMode().isAutoAck()) {
            // With no acknowledgements, prefetched messages are not redelivered. Only the plain stop() handles them.
            container.stop();
            stopped.countDown();
        } else {
            container.stop(stopped::countDown);
        }
        // A direct container that had not begun to consume never calls back.
        stopping.await(() -> stopped.getCount() == 0 && !container.isRunning());
    }

    private WorkCondition whyStopped() {
        Throwable fatal = events.fatal();
        Throwable retried = events.retried();
        if (!stoppedByEngine && fatal != null) {
            return WorkCondition.dead("Its container has stopped itself", fatal);
        }
        // No event says that the container has given up reconnecting, so that is inferred from its backoff.
        if (!stoppedByEngine && retried != null) {
            return settings.givesUp()
                    .map(givesUp -> givesUp
                            ? WorkCondition.dead("Its container has given up reconnecting", retried)
                            : StopWitness.OFF)
                    .orElse(WorkCondition.unknown(
                            "It stopped while it was reconnecting, and its backoff does not show whether it gave up"));
        }
        return StopWitness.OFF;
    }
}
