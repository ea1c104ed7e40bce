package dev.engineruntime.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.RestWatch;
import dev.engineruntime.internal.run.Reply;
import dev.engineruntime.internal.time.SteppedClock;
import dev.engineruntime.internal.time.Stepping;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Blocks callers until their commands are answered. */
final class Replies {

    private final EngineClock clock;
    private final @Nullable RestWatch rest;

    Replies(EngineClock clock, @Nullable RestWatch rest) {
        this.clock = clock;
        this.rest = rest;
    }

    /** An interrupt ends the wait, so that a task can stop its own module without getting stuck. */
    void await(Reply reply) {
        try {
            awaitInterruptibly(reply, false);
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
            throw new CancellationException("Interrupted while waiting for the command, which goes on");
        }
    }

    void awaitInterruptibly(Reply reply, boolean closing) throws InterruptedException {
        try {
            waitOnTestClock(reply, closing);
            reply.future().get();
        } catch (ExecutionException failed) {
            throw (RuntimeException) requireNonNull(failed.getCause());
        }
    }

    /** Waits through interrupts, except on the runtime's own threads, which the stop may be waiting for. */
    void awaitToTheEnd(Reply reply) {
        boolean interrupted = false;
        while (!reply.future().isDone() && !(interrupted && Job.current() != null)) {
            try {
                waitOnTestClock(reply, true);
                // Spring takes a thread in an untimed wait for stuck, and then stops waiting for it.
                reply.future().get(1, TimeUnit.MINUTES);
            } catch (InterruptedException interrupt) {
                interrupted = true;
            } catch (ExecutionException | CancellationException | TimeoutException over) {
                // The loop's condition tells these apart, and the outcome is in the status.
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private void waitOnTestClock(Reply reply, boolean closing) throws InterruptedException {
        if (rest != null && clock instanceof SteppedClock stepped) {
            rest.awaits(reply.future());
            Stepping.runWhileStalled(stepped, reply.future(), closing);
        }
    }
}
