package dev.engineruntime.internal.activation;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.Message;
import dev.engineruntime.internal.model.FailureCause;
import org.jspecify.annotations.Nullable;

/** How a call of a module's code ended. It is made before the call, so that handing it over needs no memory. */
public final class CallResult extends Message implements Job.Report {

    private final DecisionLoop loop;
    private final ModuleSettings settings;
    private final Handler handler;
    private @Nullable Job job;
    private @Nullable FailureCause cause;
    private long endedAt = Long.MAX_VALUE;

    CallResult(DecisionLoop loop, ModuleSettings settings, Handler handler) {
        this.loop = loop;
        this.settings = settings;
        this.handler = handler;
    }

    public Job job() {
        return requireNonNull(job);
    }

    /** Absent if the call returned. */
    public @Nullable FailureCause cause() {
        return cause;
    }

    /** In running time. */
    public long endedAt() {
        return endedAt;
    }

    @Override
    public void prepare(Job ended, @Nullable Throwable thrown) {
        job = ended;
        cause = thrown == null ? null : FailureCause.of(thrown, settings);
        try {
            endedAt = loop.readRunningTime();
        } catch (RuntimeException brokenClock) {
            // The result counts all the same.
        }
    }

    @Override
    public void handOver() {
        loop.post(this);
    }

    @Override
    protected void decide() {
        handler.callEnded(this);
    }

    /** The decision that follows a call. */
    @FunctionalInterface
    public interface Handler {
        void callEnded(CallResult result);
    }
}
