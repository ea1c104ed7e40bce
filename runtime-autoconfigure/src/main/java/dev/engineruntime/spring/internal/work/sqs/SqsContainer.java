package dev.engineruntime.spring.internal.work.sqs;

import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.watch.ListenerMethods;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.StopAllowance;
import io.awspring.cloud.sqs.listener.AbstractMessageListenerContainer;
import io.awspring.cloud.sqs.listener.AsyncMessageListener;
import io.awspring.cloud.sqs.listener.ContainerOptions;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.core.task.TaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/**
 * An SQS container as work. It never says why it has stopped. So one that starts with the application is meant to run
 * for as long as its registry does, and one that the application starts itself is also the application's to stop.
 */
final class SqsContainer implements Listening {

    static final String KIND = "sqs";

    private final String id;
    private final AbstractMessageListenerContainer<?, ?, ?> container;
    private final BooleanSupplier ownerRuns;
    private final ListenerMethods<?> methods;
    private final WorkRuns runs = WorkRuns.create();
    private final StopAllowance stopping = new StopAllowance();
    private volatile @Nullable PollBackOff polls;
    private boolean seenRunning;
    private boolean stoppedByEngine;

    SqsContainer(
            String id,
            AbstractMessageListenerContainer<?, ?, ?> container,
            BooleanSupplier ownerRuns,
            ListenerMethods<?> methods) {
        this.id = id;
        this.container = container;
        this.ownerRuns = ownerRuns;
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
        return methods.describe(id, List.copyOf(container.getQueueNames()));
    }

    @Override
    public WorkRuns runs() {
        return runs;
    }

    @Override
    public synchronized WorkCondition condition() {
        if (container.isRunning()) {
            seenRunning = true;
            stoppedByEngine = stoppedByEngine && stopping.isLeft();
            PollBackOff heard = polls;
            if (heard != null && heard.arePollsFailing()) {
                return WorkCondition.degraded("Its polls fail and are retried. The container's log says why");
            }
            return handlersExecutor() != null
                    ? WorkCondition.ok()
                    : WorkCondition.ok("It was found after its start, so its runs are seen only once it is restarted");
        }
        seenRunning &= !stoppedByEngine && ownerRuns.getAsBoolean();
        return seenRunning && container.isAutoStartup()
                ? WorkCondition.dead("Its container was stopped, and not by the engine", null)
                : WorkCondition.off("It has not been started, or was stopped on purpose");
    }

    @Override
    public void start() {
        overhearPolls();
        try {
            container.start();
        } catch (RuntimeException failed) {
            // It would go on saying that it runs, and ignore the next start.
            try {
                stop();
            } catch (RuntimeException halfStarted) {
                failed.addSuppressed(halfStarted);
            }
            throw failed;
        }
        synchronized (this) {
            seenRunning = true;
            stoppedByEngine = false;
        }
    }

    @Override
    public void stop() {
        ContainerOptions<?, ?> options = container.getContainerOptions();
        synchronized (this) {
            stopping.begin(options.getListenerShutdownTimeout().plus(options.getAcknowledgementShutdownTimeout()));
            stoppedByEngine = true;
        }
        // The container's own pool ends with this stop, and would interrupt the handlers that are left.
        if (options.getComponentsTaskExecutor() == null && handlersExecutor() instanceof ThreadPoolTaskExecutor pool) {
            pool.setWaitForTasksToCompleteOnShutdown(true);
        }
        container.stop();
    }

    @Override
    public boolean isFinishing() {
        return stopping.isLeft();
    }

    /** For every search, because the application may have set another listener since. It counts from the next start. */
    void hook() {
        wrapListenerOf(container);
        if (polls == null) {
            overhearPolls();
        }
    }

    private void overhearPolls() {
        try {
            if (!container.isRunning()) {
                polls = PollBackOff.addTo(container);
            }
        } catch (IllegalStateException | LinkageError notNow) {
            // It has just been started, or this version has no such back-off. Its polls then stay unseen.
        }
    }

    private <T> void wrapListenerOf(AbstractMessageListenerContainer<T, ?, ?> typed) {
        AsyncMessageListener<T> listener = typed.getMessageListener();
        if (listener != null && !(listener instanceof RecordingListener)) {
            typed.setAsyncMessageListener(new RecordingListener<>(listener, runs));
        }
    }

    private @Nullable TaskExecutor handlersExecutor() {
        return container.getMessageListener() instanceof RecordingListener<?> ours ? ours.executor() : null;
    }
}
