package dev.engineruntime.spring.internal.work.kafka;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.ConcurrentMessageListenerContainer;
import org.springframework.scheduling.SchedulingAwareRunnable;

/** Runs consumers where they would have run anyway. It is the only place that sees the {@code Error} which ends one. */
final class ConsumerExecutor implements AsyncTaskExecutor {

    private final AbstractMessageListenerContainer<?, ?> container;
    private final @Nullable AsyncTaskExecutor own;
    private final ConsumerEvents events;
    private final @Nullable FailedPollsHook failedPolls;
    private final Map<String, AsyncTaskExecutor> byPrefix = new ConcurrentHashMap<>();

    ConsumerExecutor(
            AbstractMessageListenerContainer<?, ?> container,
            ConsumerEvents events,
            @Nullable FailedPollsHook failedPolls) {
        this.failedPolls = failedPolls;
        this.container = container;
        this.own = container.getContainerProperties().getListenerTaskExecutor();
        this.events = events;
    }

    static boolean isIn(AbstractMessageListenerContainer<?, ?> container) {
        return container.getContainerProperties().getListenerTaskExecutor() instanceof ConsumerExecutor;
    }

    @Override
    public void execute(Runnable task) {
        // Spring restarts a refused container through this method, before its consumer's task has ended.
        if (failedPolls != null) {
            failedPolls.putInForNextStart();
        }
        executor().execute(task);
    }

    @Override
    public CompletableFuture<Void> submitCompletable(Runnable task) {
        boolean lastConsumer = !(container instanceof ConcurrentMessageListenerContainer<?, ?> parent)
                || parent.getContainers().size() + 1 >= parent.getConcurrency();
        if (failedPolls != null && lastConsumer) {
            failedPolls.takeOut();
        }
        return executor().submitCompletable(new Followed(task));
    }

    // Copies Spring's default executor and thread names. A child is listed only once started, so size() is its index.
    private AsyncTaskExecutor executor() {
        if (own != null) {
            return own;
        }
        String child = container instanceof ConcurrentMessageListenerContainer<?, ?> parent
                ? "-" + parent.getContainers().size()
                : "";
        return byPrefix.computeIfAbsent(
                container.getListenerId() + child + "-C-", prefix -> new SimpleAsyncTaskExecutor(prefix));
    }

    private final class Followed implements SchedulingAwareRunnable {

        private final Runnable task;

        Followed(Runnable task) {
            this.task = task;
        }

        @Override
        public void run() {
            events.leaveThread();
            try {
                task.run();
                ended(null);
            } catch (RuntimeException | Error thrown) {
                ended(thrown);
                throw thrown;
            }
        }

        @Override
        public boolean isLongLived() {
            return task instanceof SchedulingAwareRunnable aware && aware.isLongLived();
        }

        private void ended(@Nullable Throwable thrown) {
            ConsumerThread consumer = events.current();
            events.leaveThread();
            if (consumer != null) {
                consumer.taskEnded(thrown);
            }
            if (failedPolls != null) {
                failedPolls.putInForNextStart();
            }
        }
    }
}
