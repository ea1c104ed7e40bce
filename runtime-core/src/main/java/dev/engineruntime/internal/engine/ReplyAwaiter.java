package dev.engineruntime.internal.engine;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.activation.Reply;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.report.RestartRules;
import dev.engineruntime.internal.time.SteppedClock;
import dev.engineruntime.internal.time.SteppedClockAccess;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Blocks callers until their commands are answered, or until the loop has halted and never will answer. */
final class ReplyAwaiter {

    /** How often a caller looks whether the loop still works. */
    static final Duration LOOK = SteppedClockAccess.PACE;

    private final EngineClock clock;
    private final DecisionLoop loop;

    ReplyAwaiter(EngineClock clock, DecisionLoop loop) {
        this.clock = clock;
        this.loop = loop;
    }

    /** An interrupt ends the wait, so that a task can stop its own module without getting stuck. */
    void await(Reply reply) {
        try {
            awaitInterruptibly(reply);
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
            throw new CancellationException("Interrupted while waiting for the command, which goes on");
        }
    }

    void awaitInterruptibly(Reply reply) throws InterruptedException {
        awaitWhile(reply, false, () -> true);
        if (!reply.isAnswered()) {
            CommandRefusedException broken = RestartRules.refusal(CommandRefusedException.Reason.ENGINE_BROKEN);
            broken.initCause(loop.haltedBy());
            throw broken;
        }
        RuntimeException failure = reply.failure();
        if (failure != null) {
            throw failure;
        }
    }

    /**
     * Waits for as long as the condition holds, through interrupts and a full heap. An interrupt does end the wait of
     * the runtime's own threads, which the stop may be waiting for.
     */
    void awaitStop(Reply reply, BooleanSupplier worthWaiting) {
        boolean interrupted = false;
        boolean over = false;
        while (!over) {
            try {
                awaitWhile(reply, true, worthWaiting);
                over = true;
            } catch (InterruptedException interrupt) {
                interrupted = true;
                over = Job.current() != null;
            } catch (OutOfMemoryError full) {
                LockSupport.parkNanos(LOOK.toNanos());
                over = !worthWaiting.getAsBoolean();
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private void awaitWhile(Reply reply, boolean closing, BooleanSupplier worthWaiting) throws InterruptedException {
        long began = System.nanoTime();
        // Only a test clock needs to know which of the runtime's threads wait for a command.
        Job job = clock instanceof SteppedClock ? Job.current() : null;
        try {
            if (job != null) {
                job.waitsUntil(() -> reply.isAnswered() || loop.isHalted());
            }
            while (!reply.isAnswered() && !loop.isHalted() && !reply.await(LOOK) && worthWaiting.getAsBoolean()) {
                if (clock instanceof SteppedClock stepped) {
                    SteppedClockAccess.runIfStalled(stepped, System.nanoTime() - began, closing);
                }
            }
        } finally {
            if (job != null) {
                job.waitsUntil(null);
            }
        }
    }
}
