package dev.engineruntime.internal.lifecycle;

import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.config.DrainTimeouts;
import dev.engineruntime.internal.host.HostedParticipant.Kind;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.loop.Timer;
import dev.engineruntime.internal.report.DrainReport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What comes before modules stop: clients are told to go elsewhere, new work is refused, and accepted work ends. */
final class Drain {

    private final Kernel kernel;
    private final CountingGate gate;
    private final Participants participants;
    private final Duration delay;
    private final Runnable drained;
    private final List<Runnable> onHostMayContinue = new ArrayList<>();
    private @Nullable WorkInFlight work;
    private Timer timer = Timer.NONE;
    private boolean held;
    private boolean hostMayContinue;
    private boolean over;

    /** Skips the delay where readiness has not been up since the start, because no load balancer has to catch up. */
    Drain(Kernel kernel, CountingGate gate, Participants participants, boolean mayHaveTraffic, Runnable drained) {
        this.delay = mayHaveTraffic ? kernel.settings().drainDelay() : Duration.ZERO;
        this.kernel = kernel;
        this.gate = gate;
        this.participants = participants;
        this.drained = drained;
    }

    void begin() {
        if (gate.isShut()) {
            skipWaits();
            return;
        }
        long began = kernel.loop().now();
        announce();
        if (delay.isZero()) {
            delayOver(began);
        } else {
            Deadline ends = kernel.loop().deadline(delay);
            participants.show(List.of(new DrainReport.Wait("delay", 0, "engine.drain.delay", ends.at(), false)));
            timer = kernel.loop().after(delay, () -> delayOver(began));
        }
    }

    void skipWaits() {
        if (!over) {
            announce();
            refuse();
            takingPart().forEach(Participant::end);
            finish();
        }
    }

    /**
     * Runs {@code turn} once only streams and tasks are left, so that Spring can stop its listeners and schedulers. The
     * drain stays unfinished until {@link #release}, because what Spring stops may still start tasks.
     */
    void holdForHost(Runnable turn) {
        if (over || hostMayContinue) {
            turn.run();
            return;
        }
        held = true;
        onHostMayContinue.add(turn);
        if (work != null) {
            watch(work);
        }
    }

    void release() {
        if (held && !over) {
            held = false;
            takingPart().forEach(Participant::beforeModulesStop);
            if (work != null) {
                watch(work);
            }
        }
    }

    // Even with no delay, participants get a moment to finish announce() before refuse() is called.
    private void delayOver(long began) {
        long timeoutsBegin = kernel.loop().now();
        List<Participant> announcing = takingPart().stream()
                .filter(participant -> participant.kind() == Kind.GENERAL || participant.kind() == Kind.NOTICE)
                .toList();
        long latest = Math.min(
                began + DrainTimeouts.GRACE.toNanos(),
                timeoutsBegin + kernel.settings().drainTimeouts().requests().toNanos());
        participants.whenIdle(announcing, latest, () -> {
            if (!over) {
                refuse();
                work = new WorkInFlight(kernel, gate, participants, hasModules(), timeoutsBegin);
                watch(work);
            }
        });
    }

    private void watch(WorkInFlight inFlight) {
        if (!held) {
            inFlight.await(/* all= */ true, this::finish);
        } else {
            inFlight.await(
                    /* all= */ false, () -> {
                        letHostContinue();
                        // Streams must still end on time, however long the host takes.
                        inFlight.await(/* all= */ true, () -> {});
                    });
        }
    }

    private void announce() {
        gate.announceClosing();
        takingPart().forEach(Participant::announce);
    }

    // Without modules, there is nothing that a request could miss.
    private void refuse() {
        if (hasModules()) {
            gate.shut();
        }
        takingPart().forEach(Participant::refuse);
    }

    private List<Participant> takingPart() {
        return participants.takingPart(hasModules());
    }

    private boolean hasModules() {
        return !kernel.topology().slots().isEmpty();
    }

    private void letHostContinue() {
        hostMayContinue = true;
        onHostMayContinue.forEach(Runnable::run);
        onHostMayContinue.clear();
    }

    private void finish() {
        over = true;
        timer = timer.cancel();
        if (work == null) {
            participants.show(List.of());
        } else {
            work.close();
        }
        letHostContinue();
        kernel.loop().next(drained);
    }
}
