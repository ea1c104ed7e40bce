package dev.engineruntime.spring.internal.work.sqs;

import dev.engineruntime.spring.WorkRuns;
import io.awspring.cloud.sqs.listener.AsyncMessageListener;
import io.awspring.cloud.sqs.listener.TaskExecutorAware;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.core.task.TaskExecutor;
import org.springframework.messaging.Message;

/** Records the runs of the listener that it wraps. An interceptor would see their end only after the error handler. */
final class RecordingListener<T> implements AsyncMessageListener<T>, TaskExecutorAware {

    private final AsyncMessageListener<T> listener;
    private final WorkRuns runs;
    private volatile @Nullable TaskExecutor executor;

    RecordingListener(AsyncMessageListener<T> listener, WorkRuns runs) {
        this.listener = listener;
        this.runs = runs;
    }

    @Override
    public CompletableFuture<Void> onMessage(Message<T> message) {
        return record(() -> listener.onMessage(message));
    }

    @Override
    public CompletableFuture<Void> onMessage(Collection<Message<T>> messages) {
        return record(() -> listener.onMessage(messages));
    }

    @Override
    public void setTaskExecutor(TaskExecutor given) {
        executor = given;
        if (listener instanceof TaskExecutorAware aware) {
            aware.setTaskExecutor(given);
        }
    }

    /** The executor of the handlers, or {@code null} if the container has not been started with this listener. */
    @Nullable
    TaskExecutor executor() {
        return executor;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The container gets the original, with its exception unwrapped.
    private CompletableFuture<Void> record(Supplier<CompletableFuture<Void>> handling) {
        WorkRuns.Run run = runs.begin();
        try {
            CompletableFuture<Void> handled = handling.get();
            if (!handled.isDone()) {
                run.detach();
            }
            handled.whenComplete((nothing, thrown) -> {
                if (thrown == null) {
                    run.succeeded();
                } else {
                    run.failed(thrown);
                }
            });
            return handled;
        } catch (RuntimeException | Error thrown) {
            run.failed(thrown);
            throw thrown;
        }
    }
}
