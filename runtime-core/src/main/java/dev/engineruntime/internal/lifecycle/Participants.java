package dev.engineruntime.internal.lifecycle;

import dev.engineruntime.DrainParticipant;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.config.DrainTimeouts;
import dev.engineruntime.internal.host.HostedParticipant;
import dev.engineruntime.internal.loop.Timer;
import dev.engineruntime.internal.report.DrainReport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The runtime's drain participants, and what the latest drain waits for, as the diagnostics show it. */
public final class Participants {

    private final Kernel kernel;
    private final List<Runnable> onAnswer = new ArrayList<>();
    private volatile List<Participant> all = List.of();
    private volatile Supplier<Map<String, Duration>> hostSteps = Map::of;
    private volatile List<DrainReport.Wait> waits = List.of();

    public Participants(Kernel kernel) {
        this.kernel = kernel;
    }

    // From any thread.

    /** Call it once, before the first start. */
    public void register(Map<String, DrainParticipant> byName, Supplier<Map<String, Duration>> stepsOfHost) {
        hostSteps = stepsOfHost;
        all = byName.entrySet().stream()
                .map(named -> new Participant(kernel, named.getKey(), named.getValue(), this::answered))
                .toList();
    }

    public boolean isEmpty() {
        return all.isEmpty();
    }

    /** Keeps a drain from waiting for the work that asks for it, until the result is run. */
    public Runnable excuseCaller() {
        List<Runnable> excuses = new ArrayList<>();
        for (Participant participant : all) {
            if (participant.code() instanceof HostedParticipant hosted) {
                excuses.add(hosted.excuseCaller());
            }
        }
        return () -> excuses.forEach(Runnable::run);
    }

    public DrainReport report() {
        return new DrainReport(all.stream().map(Participant::kind).collect(Collectors.toSet()), waits, hostSteps);
    }

    List<Participant> takingPart(boolean hasModules) {
        DrainTimeouts timeouts = kernel.settings().drainTimeouts();
        return all.stream()
                .filter(participant -> timeouts.of(participant.kind(), hasModules) != null)
                .toList();
    }

    // From within a decision.

    /** Goes on once every participant has resumed, or has had a moment to. */
    public void whenResumed(Runnable next) {
        whenIdle(all, kernel.loop().now() + DrainTimeouts.GRACE.toNanos(), next);
    }

    void resume() {
        waits = List.of();
        all.forEach(Participant::resume);
    }

    void show(List<DrainReport.Wait> present) {
        waits = present;
    }

    void listen(Runnable listener) {
        onAnswer.add(listener);
    }

    void stopListening(Runnable listener) {
        onAnswer.remove(listener);
    }

    /** Goes on once none of these has a call under way, and at the deadline in any case. */
    void whenIdle(List<Participant> some, long deadline, Runnable next) {
        if (kernel.loop().now() >= deadline || some.stream().noneMatch(Participant::isBusy)) {
            next.run();
        } else {
            listen(new IdleWait(some, deadline, next));
        }
    }

    private void answered() {
        List.copyOf(onAnswer).forEach(Runnable::run);
    }

    private final class IdleWait implements Runnable {

        private final List<Participant> some;
        private final Runnable next;
        private final Timer timer;

        IdleWait(List<Participant> some, long deadline, Runnable next) {
            this.some = some;
            this.next = next;
            this.timer = kernel.loop().at(deadline, this::goOn);
        }

        @Override
        public void run() {
            if (some.stream().noneMatch(Participant::isBusy)) {
                goOn();
            }
        }

        private void goOn() {
            timer.cancel();
            stopListening(this);
            next.run();
        }
    }
}
