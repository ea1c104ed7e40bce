package dev.engineruntime.internal.lifecycle;

import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.config.DrainTimeouts;
import dev.engineruntime.internal.loop.Timer;
import dev.engineruntime.internal.report.DrainReport;
import dev.engineruntime.internal.report.EventType;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Watches the requests and each participant's work come to an end. Work passes from one to another, as when a request
 * starts a task, and they are not counted at the same moment. So once all have said zero, all are asked again.
 */
final class WorkInFlight {

    private static final long POLL = Duration.ofMillis(10).toNanos();
    private static final long NOT_YET = Long.MAX_VALUE;

    private final Kernel kernel;
    private final CountingGate gate;
    private final Participants participants;
    private final List<AwaitedWork> works;
    private final Runnable onAnswer = this::judge;
    private final long requestDeadline;
    private final Instant requestsUntil;
    private boolean awaitsRequests;
    private int requestsGivenUp;
    private Timer timer = Timer.NONE;
    private Runnable ended = () -> {};
    private boolean awaitsAll;
    private long round;
    private long confirmingRound = NOT_YET;

    /** All timeouts count from {@code began}. */
    WorkInFlight(Kernel kernel, CountingGate gate, Participants participants, boolean hasModules, long began) {
        this.kernel = kernel;
        this.gate = gate;
        this.participants = participants;
        this.works = participants.takingPart(hasModules).stream()
                .map(participant -> new AwaitedWork(kernel, participant, hasModules, began))
                .toList();
        this.awaitsRequests = hasModules;
        this.requestDeadline = began + kernel.settings().requestTimeout().toNanos();
        this.requestsUntil = kernel.loop()
                .instant()
                .plusNanos(requestDeadline - kernel.loop().now());
        int requests = requests();
        if (requests > 0) {
            note(EventType.REQUESTS_DRAINING, "Waiting for " + requests + " requests in flight", requests);
        }
    }

    /**
     * Counts again from the beginning, in place of any earlier wait, and runs {@code next} when the work has ended.
     *
     * @param all whether to wait for streams and late tasks too, which do not hold up Spring's own shutdown
     */
    void await(boolean all, Runnable next) {
        stopPolling();
        awaitsAll = all;
        ended = next;
        confirmingRound = NOT_YET;
        participants.listen(onAnswer);
        poll();
    }

    /** Stops watching. Only what was given up on is still shown. */
    void close() {
        stopPolling();
        participants.show(shown().stream().filter(DrainReport.Wait::gaveUp).toList());
    }

    private void stopPolling() {
        timer = timer.cancel();
        participants.stopListening(onAnswer);
    }

    private void poll() {
        long now = kernel.loop().now();
        int requests = requests();
        if (requests > 0 && now >= requestDeadline) {
            awaitsRequests = false;
            requestsGivenUp = requests;
            note(
                    EventType.DRAIN_TIMED_OUT,
                    requests + " requests were still in flight after " + DrainTimeouts.REQUEST_KEY,
                    requests);
        }
        works.forEach(AwaitedWork::giveUpIfSilent);
        round++;
        timer = kernel.loop()
                .at(now < requestDeadline ? Math.min(requestDeadline, now + POLL) : now + POLL, this::poll);
        judge();
    }

    private void judge() {
        List<AwaitedWork> awaited =
                works.stream().filter(work -> awaitsAll || work.holdsHostBack()).toList();
        if (requests() > 0 || !awaited.stream().allMatch(AwaitedWork::isQuiet)) {
            confirmingRound = NOT_YET;
        } else if (confirmingRound == NOT_YET) {
            confirmingRound = ++round;
        }
        participants.show(shown());
        if (confirmingRound != NOT_YET && awaited.stream().allMatch(work -> work.isQuietSince(confirmingRound))) {
            stopPolling();
            ended.run();
        } else {
            works.forEach(work -> work.ask(round));
        }
    }

    private int requests() {
        return awaitsRequests ? gate.requests() : 0;
    }

    private List<DrainReport.Wait> shown() {
        List<DrainReport.Wait> shown = new ArrayList<>();
        int requests = requests() + requestsGivenUp;
        if (requests > 0) {
            shown.add(new DrainReport.Wait(
                    "requests", requests, DrainTimeouts.REQUEST_KEY, requestsUntil, requestsGivenUp > 0));
        }
        works.stream().map(AwaitedWork::shown).filter(Objects::nonNull).forEach(shown::add);
        return List.copyOf(shown);
    }

    private void note(EventType type, String summary, int count) {
        kernel.journal().note(type, summary).field("participant", "requests").field("count", count);
    }
}
