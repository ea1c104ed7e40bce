package dev.engineruntime.spring.internal.adopt;

import dev.engineruntime.internal.host.HostedModule;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.timer.TimerThread;
import dev.engineruntime.spring.internal.watch.RunLog;
import dev.engineruntime.spring.internal.watch.WatchedWork;
import java.time.Duration;

/** Fails the module when a run of its work passes the {@code run-timeout}. The stop that follows interrupts the run. */
record RunTimeout(WatchedWork entry, Duration limit, HostedModule.Context context) {

    static String message(Duration limit) {
        return "A run lasted longer than its run-timeout of " + Text.duration(limit);
    }

    TimerThread.Timer enforceOn(TimerThread timers) {
        TimerThread.Timer timer = timers.repeat(limit, this::check);
        timer.runSoon();
        return timer;
    }

    /** Returns the delay until the next check: the time that the oldest run has left, or else the whole limit. */
    private Duration check() {
        RunLog runs = entry.runs();
        if (runs != null) {
            runs.timeEachRun();
        }
        RunLog.OpenRun oldest = runs == null ? null : runs.oldest();
        Duration left = oldest == null ? limit : limit.minus(oldest.age());
        if (oldest == null || !left.isNegative()) {
            return left;
        }
        if (!context.isStopping()) {
            Thread thread = oldest.thread();
            context.timedOut(message(limit), thread == null ? new StackTraceElement[0] : thread.getStackTrace());
        } else if (!oldest.isTimedOut()) {
            // A paused job has no running module to fail. An interrupt can block, so it gets a thread of its own.
            TimerThread.daemon("engine-" + entry.id() + "-interrupt", () -> oldest.timeOut(message(limit)))
                    .start();
        }
        return limit;
    }
}
