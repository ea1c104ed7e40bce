package dev.engineruntime.spring.internal.work.sqs;

import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.StopWitness;
import dev.engineruntime.spring.internal.work.listener.Hook;
import dev.engineruntime.spring.internal.work.listener.ListenerMethods;
import dev.engineruntime.spring.internal.work.listener.StopAllowance;
import io.awspring.cloud.sqs.listener.AbstractMessageListenerContainer;
import io.awspring.cloud.sqs.listener.AsyncMessageListener;
import io.awspring.cloud.sqs.listener.ContainerOptions;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.core.task.TaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/**
 * An SQS container as work. It never says why it has stopped, so a stop counts as deliberate only if the engine asked
 * for it, its registry has stopped too, or the container is not auto-started.
 */
final class SqsContainer implements Listening {

    static final String KIND = "sqs";

    private final String id;
    private final AbstractMessageListenerContainer<?, ?, ?> container;
    private final BooleanSupplier registryIsStopped;
    private final ListenerMethods<?> methods;
    private final WorkRuns runs = WorkRuns.create();
    private final StopAllowance stopping = new StopAllowance();
    private volatile @Nullable PollBackOff polls;
    private final StopWitness witness = new StopWitness();
    private final Hook listener = new Hook(runs);
    private volatile @Nullable RecordingListener<?> recording;

    SqsContainer(
            String id,
            AbstractMessageListenerContainer<?, ?, ?> container,
            BooleanSupplier registryIsStopped,
            ListenerMethods<?> methods) {
        this.id = id;
        this.container = container;
        this.registryIsStopped = registryIsStopped;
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
    public WorkCondition condition() {
        if (!witness.isRunning(container.isRunning())) {
            if (registryIsStopped.getAsBoolean() || !container.isAutoStartup()) {
                witness.stopAskedFor();
                witness.isRunning(false);
            }
            return witness.offOr(StopWitness.unexplained("Its container was stopped"));
        }
        PollBackOff backOff = polls;
        if (backOff == null || handlersExecutor() == null) {
            return WorkCondition.unknown(
                    "It was found after its start, so its polls and runs are seen only once it is restarted");
        }
        return backOff.condition();
    }

    @Override
    public void start() {
        wrapPollBackOff();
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
        witness.started();
    }

    @Override
    public void stop() {
        ContainerOptions<?, ?> options = container.getContainerOptions();
        stopping.begin(options.getListenerShutdownTimeout().plus(options.getAcknowledgementShutdownTimeout()));
        witness.stopAskedFor();
        // The container's own pool ends with this stop, and would interrupt the handlers that are left.
        if (options.getComponentsTaskExecutor() == null && handlersExecutor() instanceof ThreadPoolTaskExecutor pool) {
            pool.setWaitForTasksToCompleteOnShutdown(true);
        }
        container.stop();
    }

    @Override
    public boolean isFinishing() {
        return stopping.hasTimeLeft();
    }

    @Override
    public void keepHooksInPlace() {
        listener.ensureAround(container.getMessageListener(), () -> wrapListenerOf(container));
        if (polls == null) {
            wrapPollBackOff();
        }
    }

    private void wrapPollBackOff() {
        try {
            if (!container.isRunning()) {
                polls = PollBackOff.addTo(container);
            }
        } catch (IllegalStateException | LinkageError notNow) {
            // It has just been started, or this version has no such back-off. Its polls then stay unseen.
        }
    }

    private <T> void wrapListenerOf(AbstractMessageListenerContainer<T, ?, ?> typed) {
        AsyncMessageListener<T> own = typed.getMessageListener();
        if (own != null) {
            RecordingListener<T> wrapper = new RecordingListener<>(own, runs);
            typed.setAsyncMessageListener(wrapper);
            recording = wrapper;
        }
    }

    private @Nullable TaskExecutor handlersExecutor() {
        RecordingListener<?> wrapper = recording;
        return wrapper == null ? null : wrapper.executor();
    }
}
