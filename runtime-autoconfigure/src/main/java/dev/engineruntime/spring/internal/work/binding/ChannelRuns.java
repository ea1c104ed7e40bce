package dev.engineruntime.spring.internal.work.binding;

import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.watch.RunLog;
import org.jspecify.annotations.Nullable;
import org.springframework.messaging.Message;
import org.springframework.messaging.MessageChannel;
import org.springframework.messaging.support.ChannelInterceptor;

/** Records each message of an input channel as a run. The channel calls the function on the sender's thread. */
final class ChannelRuns implements ChannelInterceptor {

    private static final long YOUNG_MILLIS = 200;

    private final RunLog runs = new RunLog();

    @SuppressWarnings("ThreadLocalUsage") // One function may send to the channel of another.
    private final ThreadLocal<WorkRuns.@Nullable Run> current = new ThreadLocal<>();

    RunLog runs() {
        return runs;
    }

    @Override
    public Message<?> preSend(Message<?> message, MessageChannel channel) {
        WorkRuns.Run unended = current.get();
        if (unended != null) {
            endedByError(unended);
        }
        current.set(runs.begin());
        return message;
    }

    @Override
    public void afterSendCompletion(
            Message<?> message, MessageChannel channel, boolean sent, @Nullable Exception failure) {
        WorkRuns.Run run = current.get();
        current.set(null);
        if (run != null && failure == null) {
            run.succeeded();
        } else if (run != null && failure != null) {
            run.failed(failure);
        }
    }

    /** Fails runs whose thread has left the channel's send. Interceptors are not told of an {@code Error}. */
    void endAbandoned() {
        for (RunLog.OpenRun run : runs.inProgress()) {
            Thread thread = run.thread();
            if (thread != null
                    && run.age().toMillis() > YOUNG_MILLIS
                    && !PrivateMember.CHANNEL_SEND.mayBeRunningOn(thread)) {
                endedByError(run);
            }
        }
    }

    private static void endedByError(WorkRuns.Run run) {
        run.failed(new IllegalStateException("The function threw an Error"));
    }
}
