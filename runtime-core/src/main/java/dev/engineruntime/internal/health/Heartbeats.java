package dev.engineruntime.internal.health;

import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.Run;
import dev.engineruntime.internal.run.Kernel;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/** Ends the run of a module that has gone silent. */
final class Heartbeats {

    // Looking several times per timeout is what reveals a pause of the JVM that ends before the deadline.
    private static final int LOOKS_PER_TIMEOUT = 8;
    private static final long LEAST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final Kernel kernel;
    private final BiConsumer<Run, Cause> onSilence;

    Heartbeats(Kernel kernel, BiConsumer<Run, Cause> onSilence) {
        this.kernel = kernel;
        this.onSilence = onSilence;
    }

    void watch(Run run) {
        Duration timeout = run.slot().settings().heartbeatTimeout();
        if (timeout != null) {
            look(run, timeout, kernel.loop().now());
        }
    }

    private void look(Run run, Duration timeout, long excusedUntil) {
        long now = kernel.loop().now();
        long deadline = Math.max(excusedUntil, run.signal().lastHeartbeat()) + timeout.toNanos();
        if (deadline <= now) {
            Job task = run.jobs().isEmpty() ? null : run.jobs().iterator().next();
            onSilence.accept(run, Cause.timedOut("No heartbeat for " + Text.duration(timeout), task));
            return;
        }
        long step = Math.max(LEAST_PAUSE_NANOS, timeout.toNanos() / LOOKS_PER_TIMEOUT);
        long due = Math.min(deadline, now + step);
        run.awaitHeartbeat(kernel.loop().at(due, () -> {
            long woke = kernel.loop().now();
            boolean excused =
                    woke - due > step || kernel.facts().state() == RuntimeState.STOPPING || waitsForThread(run);
            look(run, timeout, excused ? woke : excusedUntil);
        }));
    }

    private boolean waitsForThread(Run run) {
        return kernel.jobs().refused() != null && run.jobs().stream().anyMatch(job -> !job.hasThread());
    }
}
