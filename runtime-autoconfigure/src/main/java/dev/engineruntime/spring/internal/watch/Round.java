package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.text.Throwables;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One round of calls into libraries' code, in order on one thread. Where a call hangs, a further thread goes on with
 * the rest, and later rounds leave that call out until it has returned.
 */
final class Round {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);

    private final Queue<Supplier<List<Call>>> stages;
    private final Map<Object, Caller> outstanding;
    private final Set<Object> faulty;
    private final CountDownLatch over = new CountDownLatch(1);
    private Iterator<Call> stage = Collections.emptyIterator();
    private @Nullable Caller leader;

    /**
     * Makes a round that has not begun.
     *
     * @param stages each is asked for its calls once those before have been made
     * @param outstanding the calls that have not returned, of all rounds, by their subject
     * @param faulty the subjects whose last call threw, so that a lasting fault is logged once
     */
    Round(List<Supplier<List<Call>>> stages, Map<Object, Caller> outstanding, Set<Object> faulty) {
        this.stages = new ArrayDeque<>(stages);
        this.outstanding = outstanding;
        this.faulty = faulty;
    }

    /** Starts a thread, unless the round is over or has one whose present call is younger than this. */
    synchronized void keepGoing(Duration patience) {
        if (!isOver() && (leader == null || leader.hasWaited(patience) || !leader.thread.isAlive())) {
            leader = new Caller();
            leader.thread.start();
        }
    }

    boolean isOver() {
        return over.getCount() == 0;
    }

    void await(Duration limit) {
        try {
            if (!over.await(limit.toNanos(), TimeUnit.NANOSECONDS)) {
                log.debug("Not all background work was read within {}", limit);
            }
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        }
    }

    /** Also waits for the calls that were left behind for being slow. */
    void awaitEveryCall(Duration limit) {
        long deadline = System.nanoTime() + limit.toNanos();
        await(limit);
        while (!outstanding.isEmpty()
                && System.nanoTime() - deadline < 0
                && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(1_000_000);
        }
    }

    private synchronized @Nullable Call nextFor(Caller caller) {
        if (!caller.equals(leader)) {
            return null;
        }
        while (!stage.hasNext() && !stages.isEmpty()) {
            stage = stages.remove().get().iterator();
        }
        if (!stage.hasNext()) {
            over.countDown();
            return null;
        }
        return stage.next();
    }

    /**
     * One call.
     *
     * @param instead is done in its place while the same subject's call of an earlier round has not returned
     */
    record Call(Object subject, Runnable action, Consumer<Caller> instead) {}

    /** A thread that makes calls. */
    final class Caller {

        final Thread thread = Poller.daemon("engine-watch-read", this::makeCalls);
        private volatile long callBegan = System.nanoTime();

        boolean hasWaited(Duration time) {
            return System.nanoTime() - callBegan >= time.toNanos();
        }

        private void makeCalls() {
            for (Call call = nextFor(this); call != null; call = nextFor(this)) {
                callBegan = System.nanoTime();
                Caller earlier = outstanding.putIfAbsent(call.subject(), this);
                try {
                    if (earlier == null) {
                        call.action().run();
                        faulty.remove(call.subject());
                    } else {
                        call.instead().accept(earlier);
                    }
                } catch (Throwable fault) {
                    if (faulty.add(call.subject())) {
                        log.warn(
                                "Watching failed in {}. The work itself is not affected.",
                                call.subject().getClass().getName(),
                                Throwables.forLog(fault));
                    }
                } finally {
                    outstanding.remove(call.subject(), this);
                }
            }
        }
    }
}
