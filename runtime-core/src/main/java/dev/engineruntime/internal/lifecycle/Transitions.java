package dev.engineruntime.internal.lifecycle;

import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.config.FailurePolicy;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.loop.Timer;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.RuntimeFacts;
import dev.engineruntime.internal.report.EventType;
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
        facts.beginStart();
    }

    void started() {
        Duration warmUp = policy.startupReadinessDelay();
        facts.started(kernel.loop().instant(), openWindow(warmUp, EventType.WARMUP_ENDED, "The warm-up is over"));
        String took = Text.duration(facts.lastStartup().duration());
        kernel.journal()
                .note(
                        EventType.RUNTIME_STARTED,
                        "The runtime started in " + took
                                + (warmUp.isZero() ? "" : ", and warms up for " + Text.duration(warmUp)));
    }

    void recovered() {
        facts.recovered();
        kernel.journal().note(EventType.RUNTIME_RECOVERED, "The runtime has all its required modules back");
    }

    void stopping() {
        Deadline grace = openWindow(
                policy.shutdownLivenessGracePeriod(),
                EventType.GRACE_PERIOD_EXPIRED,
                "The runtime did not stop within its grace period, and is no longer live");
        facts.beginStop(kernel.loop().instant(), grace);
        kernel.journal().note(EventType.RUNTIME_STOPPING, "The runtime is stopping");
    }

    void stopped() {
        window = window.cancel();
        facts.stopped(kernel.loop().instant());
        kernel.journal().note(EventType.RUNTIME_STOPPED, "The runtime stopped");
    }

    void failed(FailureRecord failure) {
        if (facts.isBusy()) {
            window = window.cancel();
        }
        facts.failed();
        remember(failure);
        kernel.journal()
                .note(EventType.RUNTIME_FAILED, failure.moduleId(), "The runtime has failed. " + failure.summary())
                .failure(failure, null);
    }

    /** Makes a failure count against the next start, whatever state the runtime ends up in. */
    void remember(FailureRecord failure) {
        Duration backoff = policy.manualRestartBackoff();
        facts.rememberFailure(failure, backoff.isZero() ? null : kernel.loop().deadline(backoff));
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
