package dev.engineruntime.internal.lifecycle;

import dev.engineruntime.internal.loop.Timer;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.run.Kernel;
import java.time.Duration;

/** The waits before modules stop: for load balancers to catch up, and then for the requests in flight. */
final class Drain {

    private static final Duration POLL = Duration.ofMillis(10);

    private final Kernel kernel;
    private final CountingGate gate;
    private final Duration delay;
    private final Runnable drained;
    private Timer timer = Timer.NONE;
    private boolean over;

    /** Skips the delay where readiness has not been up since the start, because no load balancer has to catch up. */
    Drain(Kernel kernel, CountingGate gate, boolean everRouted, Runnable drained) {
        this.delay = everRouted ? kernel.settings().drainDelay() : Duration.ZERO;
        this.kernel = kernel;
        this.gate = gate;
        this.drained = drained;
    }

    void begin() {
        gate.announceClosing();

        if (gate.isShut()) {
            finish();
        } else if (delay.isZero()) {
            refuseRequests();
        } else {
            timer = kernel.loop().after(delay, this::refuseRequests);
        }
    }

    void skipWaits() {
        gate.announceClosing();
        shutGate();
        finish();
    }

    private void refuseRequests() {
        Duration timeout = kernel.settings().requestTimeout();
        if (!shutGate()) {
            finish();
            return;
        }
        if (gate.inFlight() > 0) {
            kernel.journal()
                    .note(EventType.REQUESTS_DRAINING, "Waiting for " + gate.inFlight() + " requests in flight");
        }
        awaitRequests(kernel.loop().now() + timeout.toNanos());
    }

    private void awaitRequests(long deadline) {
        int inFlight = gate.inFlight();
        long now = kernel.loop().now();
        if (inFlight > 0 && now < deadline) {
            timer = kernel.loop().at(Math.min(deadline, now + POLL.toNanos()), () -> awaitRequests(deadline));
            return;
        }
        if (inFlight > 0) {
            kernel.journal()
                    .note(
                            EventType.DRAIN_TIMED_OUT,
                            inFlight + " requests were still in flight after engine.drain.request-timeout");
        }
        finish();
    }

    // Without modules, there is nothing that a request could miss.
    private boolean shutGate() {
        boolean hasModules = !kernel.topology().slots().isEmpty();
        if (hasModules) {
            gate.shut();
        }
        return hasModules;
    }

    private void finish() {
        timer = timer.cancel();
        if (!over) {
            over = true;
            kernel.loop().next(drained);
        }
    }
}
