package dev.engineruntime.internal.health;

import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.Run;
import dev.engineruntime.internal.run.Kernel;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import java.util.function.BiConsumer;

/** Fails a module that has sent no heartbeat for its timeout of running time. */
final class Heartbeats {
    private final Kernel kernel;
    private final BiConsumer<Run, Cause> onSilence;

    Heartbeats(Kernel kernel, BiConsumer<Run, Cause> onSilence) {
        this.kernel = kernel;
        this.onSilence = onSilence;
    }

    void watch(Run run) {
        Duration timeout = run.slot().settings().heartbeatTimeout();
        if (timeout != null) {
            expectBeatAfter(kernel.loop().runningTime(), run, timeout);
        }
    }

    private void expectBeatAfter(long since, Run run, Duration timeout) {
        long refusals = kernel.jobs().refusals();
        run.awaitHeartbeat(kernel.loop().atRunningTime(since + timeout.toNanos(), () -> {
            long latest = run.signal().lastHeartbeat();
            boolean lackedThread = kernel.jobs().refusals() != refusals
                    && (latest == Long.MIN_VALUE || run.jobs().stream().anyMatch(job -> !job.hasThread()));
            if (kernel.facts().state() == RuntimeState.STOPPING || lackedThread) {
                expectBeatAfter(kernel.loop().runningTime(), run, timeout);
            } else if (latest > since) {
                expectBeatAfter(latest, run, timeout);
            } else {
                Job task = run.jobs().isEmpty() ? null : run.jobs().iterator().next();
                onSilence.accept(run, Cause.timedOut("No heartbeat for " + Text.duration(timeout), task));
            }
        }));
    }
}
