package dev.engineruntime.internal.health;

import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import java.util.function.BiConsumer;

/** Fails a module that has sent no heartbeat for its timeout of running time. */
final class Heartbeats {
    private final Kernel kernel;
    private final BiConsumer<Activation, FailureCause> onSilence;

    Heartbeats(Kernel kernel, BiConsumer<Activation, FailureCause> onSilence) {
        this.kernel = kernel;
        this.onSilence = onSilence;
    }

    void watch(Activation activation) {
        Duration timeout = activation.slot().settings().heartbeatTimeout();
        if (timeout != null) {
            expectBeatAfter(kernel.loop().runningTime(), activation, timeout);
        }
    }

    private void expectBeatAfter(long since, Activation activation, Duration timeout) {
        long refusals = kernel.jobs().refusals();
        activation.awaitHeartbeat(kernel.loop().atRunningTime(since + timeout.toNanos(), () -> {
            long latest = activation.signal().lastHeartbeat();
            boolean lackedThread = kernel.jobs().refusals() != refusals
                    && (latest == Long.MIN_VALUE || activation.jobs().stream().anyMatch(job -> !job.hasThread()));
            if (kernel.facts().state() == RuntimeState.STOPPING || lackedThread) {
                expectBeatAfter(kernel.loop().runningTime(), activation, timeout);
            } else if (latest > since) {
                expectBeatAfter(latest, activation, timeout);
            } else {
                Job task = activation.jobs().isEmpty()
                        ? null
                        : activation.jobs().iterator().next();
                onSilence.accept(activation, FailureCause.timedOut("No heartbeat for " + Text.duration(timeout), task));
            }
        }));
    }
}
