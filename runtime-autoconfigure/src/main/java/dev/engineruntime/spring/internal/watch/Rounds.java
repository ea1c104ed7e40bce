package dev.engineruntime.spring.internal.watch;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.internal.timer.TimerThread;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes the watch's calls into libraries' and the application's code, in rounds, on one reader thread. If a call hangs,
 * a new reader goes on with the rest, and later rounds leave that call out until it has returned.
 */
final class Rounds {
    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);

    /** How long one call may hold up the rest of its round. */
    private static final Duration PATIENCE = Duration.ofMillis(500);

    private final List<Supplier<List<Call>>> stages;
    private final TimerThread timers;
    private final Consumer<List<String>> warnings;
    private final Map<Object, Reader> unreturnedBySubject = new ConcurrentHashMap<>();

    /** The subjects whose last call threw, so that a lasting fault is logged once. */
    private final Set<Object> faulty = Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    @GuardedBy("this")
    private @Nullable Reader reader;

    @GuardedBy("this")
    private @Nullable Round latest;

    @GuardedBy("this")
    private boolean closed;

    /**
     * Creates the rounds. None begins until {@link #recentOrNew} is called.
     *
     * @param stages each is asked for its calls once those of the stage before have been made
     * @param timers checks whether the reader hangs, so it must run nothing that blocks
     */
    Rounds(List<Supplier<List<Call>>> stages, TimerThread timers, Consumer<List<String>> warnings) {
        this.stages = stages;
        this.timers = timers;
        this.warnings = warnings;
    }

    /** The round that is under way or began within this time, or else a new one. */
    synchronized Round recentOrNew(Duration age) {
        if (latest != null
                && (closed
                        || !latest.isOver()
                        || RunningTime.since(latest.began).compareTo(age) < 0)) {
            return latest;
        }
        Reader ready = reader != null ? reader : new Reader();
        reader = ready;
        Round round = new Round();
        timers.repeat(PATIENCE, () -> replaceReaderIfItHangs(round));
        latest = round;
        ready.turn.runSoon();
        return round;
    }

    synchronized void close() {
        closed = true;
        if (reader != null) {
            reader.turn.cancel();
        }
    }

    private synchronized @Nullable Duration replaceReaderIfItHangs(Round round) {
        if (closed || round.isOver()) {
            return null;
        }
        Reader hung = requireNonNull(reader);
        if (hung.hasWaited(PATIENCE)) {
            try {
                reader = new Reader();
            } catch (OutOfMemoryError noThread) {
                warnings.accept(
                        List.of(
                                "Watching has stopped, because a reading hangs and no new thread can be made. The states of work are out of date."));
                throw noThread;
            }
            warnings.accept(List.of());
            hung.turn.cancel();
            reader.turn.runSoon();
        }
        return PATIENCE;
    }

    private synchronized @Nullable Call nextFor(Reader asking) {
        return asking.equals(reader) && latest != null ? latest.next() : null;
    }

    /**
     * One call into a library's or the application's code.
     *
     * @param instead runs in place of the action while an earlier call for the same subject has not returned
     */
    record Call(Object subject, Runnable action, Consumer<Reader> instead) {}

    /** One pass through the stages. */
    final class Round {
        private final long began = RunningTime.nanoTime();
        private final Iterator<Supplier<List<Call>>> stagesLeft = stages.iterator();
        private final CountDownLatch over = new CountDownLatch(1);
        private Iterator<Call> stage = Collections.emptyIterator();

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
            long deadline = RunningTime.nanoTime() + limit.toNanos();
            await(limit);
            while ((!isOver() || !unreturnedBySubject.isEmpty())
                    && RunningTime.nanoTime() - deadline < 0
                    && !Thread.currentThread().isInterrupted()) {
                LockSupport.parkNanos(1_000_000);
            }
        }

        private boolean isOver() {
            return over.getCount() == 0;
        }

        private @Nullable Call next() {
            while (!stage.hasNext() && stagesLeft.hasNext()) {
                stage = stagesLeft.next().get().iterator();
            }
            if (!stage.hasNext()) {
                over.countDown();
                return null;
            }
            return stage.next();
        }
    }

    /** A thread that makes calls. It stays between rounds, so that watching goes on when no thread can be made. */
    final class Reader {
        private volatile long callBegan = RunningTime.nanoTime();
        private volatile @Nullable Thread thread;
        private final TimerThread.Timer turn = new TimerThread("engine-watch-read").onRequest(this::makeCalls);

        @Nullable
        Thread thread() {
            return thread;
        }

        boolean hasWaited(Duration time) {
            return RunningTime.nanoTime() - callBegan >= time.toNanos();
        }

        private void makeCalls() {
            thread = Thread.currentThread();
            for (Call call = nextFor(this); call != null; call = nextFor(this)) {
                callBegan = RunningTime.nanoTime();
                try {
                    make(call);
                } catch (Throwable fault) {
                    if (!(fault instanceof OutOfMemoryError) && faulty.add(call.subject())) {
                        log.warn(
                                "Watching failed in {}. The work itself is not affected.",
                                call.subject().getClass().getName(),
                                Throwables.forLog(fault));
                    }
                } finally {
                    unreturnedBySubject.remove(call.subject(), this);
                }
            }
        }

        private void make(Call call) {
            Reader earlier = unreturnedBySubject.putIfAbsent(call.subject(), this);
            if (earlier == null) {
                call.action().run();
                faulty.remove(call.subject());
            } else {
                call.instead().accept(earlier);
            }
        }
    }
}
