package dev.engineruntime.internal.lifecycle;

import dev.engineruntime.internal.config.DrainTimeouts;
import dev.engineruntime.internal.host.HostedParticipant;
import dev.engineruntime.internal.loop.Job;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Takes one participant through a drain with no loop: its job follows what the closing thread says. */
final class EmergencyParticipant {

    private static final long POLL = Duration.ofMillis(10).toNanos();

    private final Participant participant;
    private final long timeout;
    private final BiConsumer<String, @Nullable Throwable> log;
    private volatile boolean refusing;
    private volatile boolean ending;
    private volatile boolean over;
    private volatile long question;
    private volatile long quietAtQuestion = -1;

    EmergencyParticipant(Participant participant, Duration timeout, BiConsumer<String, @Nullable Throwable> log) {
        this.participant = participant;
        this.timeout = timeout.toNanos();
        this.log = log;
    }

    Job job() {
        return new Job(Job.Kind.CLEAN_UP, "engine-drain", null, this::drain);
    }

    void refuse() {
        refusing = true;
    }

    /** Makes earlier counts void. */
    void countAfresh(long number) {
        question = number;
    }

    /** Takes the time since the refusal. */
    boolean isOver(long waited) {
        ending = waited >= timeout;
        return quietAtQuestion >= question || waited >= timeout + DrainTimeouts.GRACE.toNanos();
    }

    void close() {
        over = true;
    }

    private void drain() {
        call(participant.code()::announce);
        while (!refusing && !over) {
            LockSupport.parkNanos(POLL);
        }
        call(participant.code()::refuse);
        while (!over && call(this::count)) {
            LockSupport.parkNanos(POLL);
        }
        quietAtQuestion = Long.MAX_VALUE;
    }

    private void count() throws Exception {
        long asked = question;
        if (ending && participant.code() instanceof HostedParticipant hosted) {
            hosted.end();
        }
        quietAtQuestion = participant.code().inFlight() <= 0 ? asked : -1;
    }

    private boolean call(Job.Body body) {
        try {
            body.run();
            return true;
        } catch (Throwable thrown) {
            log.accept("Drain participant '" + participant.work() + "' failed", thrown);
            return false;
        }
    }
}
