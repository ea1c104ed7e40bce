package dev.engineruntime.spring.internal.work.jms;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.RunLog;
import dev.engineruntime.spring.internal.work.listener.Hook;
import dev.engineruntime.spring.internal.work.listener.ListenerMethods;
import jakarta.jms.ExceptionListener;
import jakarta.jms.JMSException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.connection.SingleConnectionFactory;
import org.springframework.jms.listener.AbstractMessageListenerContainer;
import org.springframework.jms.listener.DefaultMessageListenerContainer;
import org.springframework.jms.listener.MessageListenerContainer;
import org.springframework.jms.listener.SimpleMessageListenerContainer;

/** A JMS listener container as work. */
final class JmsContainer implements Listening {

    static final String KIND = "jms";

    /** How long a stop waits for a consumer that handles nothing. Its receive timeout can be endless. */
    private static final Duration IDLE_RECEIVE = Duration.ofSeconds(3);

    private final String id;
    private final boolean endpoint;
    private final @Nullable AbstractMessageListenerContainer container;
    private final ListenerMethods<?> methods;
    private final Recovery recovery;
    private final RunLog runs = new RunLog();
    private final Hook listener = new Hook(runs);
    private final Hook exceptionListener;
    private volatile boolean stopping;

    @GuardedBy("this")
    private boolean madeToAccept;

    JmsContainer(String id, boolean endpoint, MessageListenerContainer any, ListenerMethods<?> methods) {
        this.id = id;
        this.endpoint = endpoint;
        this.container = any instanceof AbstractMessageListenerContainer usual ? usual : null;
        this.methods = methods;
        if (any instanceof DefaultMessageListenerContainer polling) {
            recovery = new PollingRecovery(polling);
        } else {
            recovery = any instanceof SimpleMessageListenerContainer simple
                    ? new SimpleRecovery(simple)
                    : new Recovery(any);
        }
        exceptionListener = new Hook(recovery);
    }

    @Override
    public void keepHooksInPlace() {
        if (container == null) {
            return;
        }
        listener.ensureAround(container.getMessageListener(), () -> RecordingListeners.wrap(container, runs));
        ExceptionListener own = container.getExceptionListener();
        exceptionListener.ensure(own, () -> container.setExceptionListener(new NotingListener(own, recovery)));
        if (container.isRunning()) {
            rejectWhileStoppingAgain();
        }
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
    public @Nullable String description() {
        if (container == null) {
            return null;
        }
        String name = container.getDestinationName();
        return methods.describe(id, List.of(name != null ? name : String.valueOf(container.getDestination())));
    }

    @Override
    public @Nullable WorkRuns runs() {
        return container == null ? null : runs;
    }

    @Override
    public WorkCondition condition() {
        return recovery.condition();
    }

    @Override
    public void start() throws JMSException {
        recovery.start();
        recovery.witness.started();
        rejectWhileStoppingAgain();
    }

    @Override
    public void stop() throws InterruptedException {
        stopping = true;
        try {
            acceptWhileStopping();
            recovery.witness.stopAskedFor();
            recovery.stop();
            long busyAt = RunningTime.nanoTime();
            while (recovery.isReceiving() && RunningTime.nanoTime() - busyAt < IDLE_RECEIVE.toNanos()) {
                busyAt = runs.oldest() == null ? busyAt : RunningTime.nanoTime();
                Thread.sleep(20);
            }
        } finally {
            stopping = false;
        }
    }

    // A simple container stops by stopping its connection, which a shared one ignores while others use it.
    @Override
    public boolean canPause() {
        return !(container instanceof SimpleMessageListenerContainer
                && container.getConnectionFactory() instanceof SingleConnectionFactory);
    }

    @Override
    public boolean isKafkaOrJmsEndpoint() {
        return endpoint;
    }

    // A message that arrives during the stop is otherwise rejected, and with automatic acknowledgement that loses it.
    private synchronized void acceptWhileStopping() {
        if (container != null && !container.isAcceptMessagesWhileStopping()) {
            container.setAcceptMessagesWhileStopping(true);
            madeToAccept = true;
        }
    }

    private synchronized void rejectWhileStoppingAgain() {
        if (container != null && madeToAccept && !stopping) {
            container.setAcceptMessagesWhileStopping(false);
            madeToAccept = false;
        }
    }

    private record NotingListener(@Nullable ExceptionListener own, Recovery recovery) implements ExceptionListener {

        @Override
        public void onException(JMSException failure) {
            if (recovery.onException(failure) && own != null) {
                own.onException(failure);
            }
        }
    }
}
