package dev.engineruntime.internal.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.config.DrainTimeouts;
import dev.engineruntime.internal.host.HostedParticipant.Kind;
import dev.engineruntime.internal.report.DrainReport;
import dev.engineruntime.internal.report.EventType;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One drain's wait for the work of one participant. */
final class AwaitedWork {

    private static final long GRACE = DrainTimeouts.GRACE.toNanos();

    private final Kernel kernel;
    private final Participant participant;
    private final String setting;
    private final long deadline;
    private final long giveUpAt;
    private final long letsHostGoOnAt;
    private final Instant until;
    private int count;
    private long countedInRound = -1;
    private boolean toldOfWait;
    private boolean toldOfEnd;
    private boolean failed;
    private boolean gaveUp;

    AwaitedWork(Kernel kernel, Participant participant, boolean hasModules, long began) {
        DrainTimeouts timeouts = kernel.settings().drainTimeouts();
        Duration timeout = requireNonNull(timeouts.of(participant.kind(), hasModules));
        this.kernel = kernel;
        this.participant = participant;
        this.setting = timeouts.keyOf(participant.kind());
        this.deadline = began + timeout.toNanos();
        // A request that is still in flight may yet turn into a stream.
        long requestsEnd = began + (hasModules ? timeouts.requests().toNanos() : 0);
        this.giveUpAt = isStreams() ? Math.max(deadline, requestsEnd) + GRACE : deadline;
        this.letsHostGoOnAt = began + Math.min(2 * GRACE, timeout.toNanos() / 2);
        this.until = kernel.loop().instant().plusNanos(deadline - kernel.loop().now());
    }

    /**
     * Whether Spring's own shutdown must wait for this work. Streams never hold it, because Spring may end them itself.
     * Tasks hold it only briefly, because listeners and schedulers keep making new ones until Spring stops them.
     */
    boolean holdsHostBack() {
        return !isStreams()
                && (participant.kind() != Kind.TASKS || kernel.loop().now() < letsHostGoOnAt);
    }

    private boolean isStreams() {
        return participant.kind() == Kind.STREAMS;
    }

    /** Whether its latest count was zero, or no longer matters. */
    boolean isQuiet() {
        return isDropped() || (countedInRound >= 0 && count == 0);
    }

    boolean isQuietSince(long round) {
        return isDropped() || (countedInRound >= round && count == 0);
    }

    /** Asks the participant for its count, unless it is still in a call or has already answered in this round. */
    void ask(long round) {
        if (!isDropped() && !participant.isBusy() && countedInRound < round) {
            participant.count(answer -> counted(answer, round));
        }
    }

    void giveUpIfSilent() {
        boolean silent =
                participant.isBusy() && kernel.loop().now() >= Math.max(giveUpAt, participant.busySince() + GRACE);
        if (silent && !isDropped()) {
            gaveUp = true;
            note(
                    EventType.DRAIN_TIMED_OUT,
                    "Drain participant '" + participant.work() + "' had not returned from " + participant.presentCall()
                            + " after " + setting);
            participant.interrupt();
        }
    }

    /** Returns {@code null} where there is nothing to show. */
    DrainReport.@Nullable Wait shown() {
        boolean holds = gaveUp || !isQuiet();
        return holds ? new DrainReport.Wait(participant.work(), count, setting, until, gaveUp) : null;
    }

    private boolean isDropped() {
        return gaveUp || failed;
    }

    private void counted(int answer, long round) {
        if (gaveUp) {
            return;
        }
        failed = answer == Participant.UNKNOWN;
        count = Math.max(0, answer);
        countedInRound = round;
        if (count > 0) {
            actOnTime(kernel.loop().now(), participant.describe(count));
        }
    }

    private void actOnTime(long now, String work) {
        if (now >= giveUpAt) {
            gaveUp = true;
            note(EventType.DRAIN_TIMED_OUT, work + " were still in flight after " + setting);
            participant.end();
        } else if (now >= deadline) {
            if (!toldOfEnd) {
                toldOfEnd = true;
                note(EventType.STREAMS_ENDED, "Ending " + work + " after " + setting);
            }
            participant.end();
        } else if (!toldOfWait) {
            toldOfWait = true;
            note(EventType.DRAIN_WAITING, "Waiting for " + work + " in flight");
        }
    }

    private void note(EventType type, String summary) {
        kernel.journal()
                .note(type, summary)
                .field("participant", participant.work())
                .field("count", count);
    }
}
