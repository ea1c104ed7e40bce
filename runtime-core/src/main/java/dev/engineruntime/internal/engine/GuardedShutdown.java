package dev.engineruntime.internal.engine;

import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.activation.Reply;
import dev.engineruntime.internal.config.DrainTimeouts;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.internal.lifecycle.EmergencyStop;
import dev.engineruntime.internal.loop.StallDetector;
import dev.engineruntime.internal.loop.Workers;
import dev.engineruntime.internal.report.ShutdownTimes;
import dev.engineruntime.internal.threads.BlockingStopwatch;
import dev.engineruntime.internal.threads.Watchdog;
import dev.engineruntime.internal.time.SteppedClock;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes sure that a shutdown ends. The loop does the work if it can. If it is broken, stands still or overruns the
 * worst case, the closing thread halts it and takes over, so that a shutdown always ends.
 */
final class GuardedShutdown {

    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);
    private static final long LONGEST_PATIENCE = 5 * SECOND;
    private static final long LEAST_TIME_TO_STOP = SECOND / 2;
    private static final long TIME_TO_LOG = SECOND / 2;

    private final Kernel kernel;
    private final Commands commands;
    private final ReplyAwaiter replies;
    private final Watchdog watchdog;
    private final EmergencyStop emergency;
    private volatile boolean drained;
    private volatile long drainBegan;

    GuardedShutdown(Kernel kernel, Commands commands, ReplyAwaiter replies, Watchdog watchdog, Workers workers) {
        this.kernel = kernel;
        this.commands = commands;
        this.replies = replies;
        this.watchdog = watchdog;
        this.emergency =
                new EmergencyStop(kernel, workers, commands.gate(), commands.participants(), watchdog::logError);
    }

    void drain() {
        drainBegan = System.nanoTime();
        new Phase(Task.DRAIN).run(commands.lifecycle()::drainForClose);
        drained = true;
    }

    void pause() {
        new Phase(Task.STOP_MODULES).run(commands.lifecycle()::pause);
    }

    /** Returns {@code false} if the caller is one of the runtime's threads, and was interrupted before the end. */
    boolean close() {
        return new Phase(drained ? Task.STOP_MODULES : Task.DRAIN_AND_STOP_MODULES).run(commands.lifecycle()::close);
    }

    private enum Task {
        DRAIN,
        STOP_MODULES,
        DRAIN_AND_STOP_MODULES
    }

    /** One blocking call of the shutdown. */
    private final class Phase implements BooleanSupplier {

        private final boolean drains;
        private final boolean stops;
        private final BlockingStopwatch time = new BlockingStopwatch(RunningTime::nanoTime);
        private final BlockingStopwatch realTime = new BlockingStopwatch(System::nanoTime);
        private final StallDetector loopWatch = new StallDetector(kernel.loop(), kernel.jobs());
        private long budget = -1;
        private boolean loopIsTooSlow;

        Phase(Task task) {
            this.drains = task != Task.STOP_MODULES;
            this.stops = task != Task.DRAIN;
        }

        boolean run(Consumer<Reply> command) {
            Reply reply = submit(command);
            if (reply != null) {
                replies.awaitStop(reply, this);
            }
            if (reply != null && reply.isAnswered()) {
                if (stops) {
                    kernel.journal().flush();
                }
                return true;
            }
            if (reply == null || loopIsTooSlow || kernel.loop().isHalted()) {
                takeOver();
                return true;
            }
            return false;
        }

        /** Whether the loop is still worth waiting for. */
        @Override
        public boolean getAsBoolean() {
            long elapsed = time.elapsed();
            try {
                boolean stalled = loopWatch.hasMadeNoDecisionFor(elapsed > SECOND ? patience() : Long.MAX_VALUE);
                loopWatch.look(elapsed);
                // Computing the budget visits every module, so it is put off: most shutdowns end within a second.
                if (elapsed > SECOND) {

                    // A test clock decides by itself how long a timeout takes.
                    boolean overrun = elapsed > budget() + SECOND && !(kernel.clock() instanceof SteppedClock);
                    loopIsTooSlow = overrun || stalled;
                }
            } catch (OutOfMemoryError full) {
                loopIsTooSlow = elapsed > LONGEST_PATIENCE;
            }
            return !loopIsTooSlow;
        }

        /** How long the loop may make no decision before this thread takes over. */
        private long patience() {
            return Math.max(SECOND, Math.min(LONGEST_PATIENCE, budget() / 4));
        }

        private @Nullable Reply submit(Consumer<Reply> command) {
            while (time.elapsed() < SECOND) {
                try {
                    return commands.submit(command);
                } catch (OutOfMemoryError shortage) {
                    time.pause();
                }
            }
            return null;
        }

        private void takeOver() {
            boolean over = false;
            while (!over) {
                try {
                    stopWithoutLoop();
                    over = true;
                } catch (OutOfMemoryError full) {
                    time.pause();
                    over = time.elapsed() > Math.max(budget, LONGEST_PATIENCE);
                }
            }
            time.restoreInterrupt();
            realTime.restoreInterrupt();
        }

        private void stopWithoutLoop() {
            watchdog.haltLoop();
            if (drains) {
                emergency.drain(realTime);
            }
            if (stops) {
                emergency.stopModules(time, Math.max(budget(), time.elapsed() + LEAST_TIME_TO_STOP));
                long logged = time.elapsed() + TIME_TO_LOG;
                while (!watchdog.hasReportedAll() && time.elapsed() < logged) {
                    time.pause();
                }
            }
        }

        // After drain() has returned, the close still waits for streams and for tasks that began late.
        private Duration restOfDrain(ShutdownTimes times) {
            Duration rest = times.longestDrain().minusNanos(System.nanoTime() - drainBegan - realTime.elapsed());
            return drained && !rest.isNegative() && !kernel.loop().isHalted() ? rest : Duration.ZERO;
        }

        private long budget() {
            if (budget < 0) {
                ShutdownTimes times = new ShutdownTimes(
                        kernel.settings(),
                        kernel.snapshots().latest().modules().inDeclaredOrder(),
                        commands.participants().report().kinds());
                Duration drain = drains ? times.longestDrain() : restOfDrain(times);
                if (!commands.participants().isEmpty() && !kernel.loop().isHalted()) {
                    drain = drain.plus(DrainTimeouts.GRACE);
                }
                // Half the range, so that adding to it cannot overflow.
                budget = Math.min(
                        Long.MAX_VALUE / 2,
                        TimeUnit.NANOSECONDS.convert(stops ? drain.plus(times.longestStop()) : drain));
            }
            return budget;
        }
    }
}
