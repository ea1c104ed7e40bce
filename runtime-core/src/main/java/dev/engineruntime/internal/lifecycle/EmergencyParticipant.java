package dev.engineruntime.internal.lifecycle;

import dev.engineruntime.internal.config.DrainTimeouts;
import dev.engineruntime.internal.host.HostedParticipant;
import dev.engineruntime.internal.loop.Job;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Drains one participant after the loop has halted. Its job polls the flags that the closing thread sets. */
final class EmergencyParticipant {

    private static final long POLL = Duration.ofMillis(10).toNanos();

    private final Participant participant;
    private final long timeout;
    private final BiConsumer<String, @Nullable Throwable> log;
    private volatile boolean refusing;
    private volatile boolean ending;
    private volatile boolean over;
    private volatile long round;
    private volatile long idleInRound = -1;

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

    /** Begins a new round of counting. An answer of zero from an earlier round no longer counts. */
    void countAfresh(long number) {
        round = number;
    }

    /** Whether it is idle or out of time, given the nanoseconds since new work was refused. */
    boolean isOver(long waited) {
        ending = waited >= timeout;
        return idleInRound >= round || waited >= timeout + DrainTimeouts.GRACE.toNanos();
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
        idleInRound = Long.MAX_VALUE;
    }

    private void count() throws Exception {
        long asked = round;
        if (ending && participant.code() instanceof HostedParticipant hosted) {
            hosted.end();
        }
        idleInRound = participant.code().inFlight() <= 0 ? asked : -1;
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
