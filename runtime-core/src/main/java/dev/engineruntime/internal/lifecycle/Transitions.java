package dev.engineruntime.internal.lifecycle;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.config.FailurePolicy;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.loop.Timer;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.RuntimeFacts;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.run.Kernel;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Moves the runtime between its states, with the windows and events that belong to each. */
final class Transitions {

    private final Kernel kernel;
    private final RuntimeFacts facts;
    private final FailurePolicy policy;
    private Timer window = Timer.NONE;

    Transitions(Kernel kernel) {
        this.kernel = kernel;
        this.facts = kernel.facts();
        this.policy = kernel.settings().policy();
    }

    void starting() {
        window = window.cancel();
        facts.busy = true;
        facts.supervising = true;
        facts.captured = false;
        facts.stoppingAt = null;
        facts.stoppedAt = null;
    }

    void started() {
        facts.busy = false;
        facts.startedAt = kernel.loop().instant();
        facts.owesAttempt = false;
        running();
        Duration warmUp = policy.startupReadinessDelay();
        facts.warmUpEnds = openWindow(warmUp, EventType.WARMUP_ENDED, "The warm-up is over");
        String took = Text.duration(facts.lastStartup.duration());
        kernel.journal()
                .note(
                        EventType.RUNTIME_STARTED,
                        "The runtime started in " + took
                                + (warmUp.isZero() ? "" : ", and warms up for " + Text.duration(warmUp)));
    }

    void recovered() {
        running();
        kernel.journal().note(EventType.RUNTIME_RECOVERED, "The runtime has all its required modules back");
    }

    void stopping() {
        facts.state = RuntimeState.STOPPING;
        facts.busy = true;
        facts.supervising = false;
        facts.captured = false;
        facts.stoppingAt = kernel.loop().instant();
        facts.graceEnds = openWindow(
                policy.shutdownLivenessGracePeriod(),
                EventType.GRACE_PERIOD_EXPIRED,
                "The runtime did not stop within its grace period, and is no longer live");
        kernel.journal().note(EventType.RUNTIME_STOPPING, "The runtime is stopping");
    }

    void stopped() {
        window = window.cancel();
        facts.state = RuntimeState.STOPPED;
        facts.busy = false;
        facts.stoppedAt = kernel.loop().instant();
        kernel.journal().note(EventType.RUNTIME_STOPPED, "The runtime stopped");
    }

    void failed(FailureRecord failure) {
        if (facts.busy) {
            window = window.cancel();
        }
        facts.state = RuntimeState.FAILED;
        facts.busy = false;
        remember(failure);
        kernel.journal()
                .note(EventType.RUNTIME_FAILED, failure.moduleId(), "The runtime has failed. " + failure.summary())
                .failure(failure, null);
    }

    /** Makes a failure count against the next start, whatever state the runtime ends up in. */
    void remember(FailureRecord failure) {
        facts.lastFailure = failure;
        facts.initializeFailed |= failure.phase() == EngineFailure.Phase.INITIALIZE;
        facts.owesAttempt |= failure.phase() != EngineFailure.Phase.RUN;
        facts.backoffEnds =
                policy.manualRestartBackoff().isZero() ? null : kernel.loop().deadline(policy.manualRestartBackoff());
    }

    private void running() {
        facts.state = RuntimeState.STARTED;
        facts.lastFailure = null;
        facts.backoffEnds = null;
    }

    private @Nullable Deadline openWindow(Duration length, EventType end, String summary) {
        window = window.cancel();
        if (length.isZero()) {
            return null;
        }
        window = kernel.loop().after(length, () -> kernel.journal().note(end, summary));
        return kernel.loop().deadline(length);
    }
}
