package dev.engineruntime.spring.internal.adopt;

import dev.engineruntime.internal.host.HostedModule;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.watch.Poller;
import dev.engineruntime.spring.internal.watch.RunLog;
import dev.engineruntime.spring.internal.watch.WatchedWork;
import java.time.Duration;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Fails the module when a run of its work passes the {@code run-timeout}. The stop that follows interrupts the run. */
final class RunTimeout {

    private final WatchedWork entry;
    private final Duration limit;
    private final HostedModule.Context context;
    private final Poller poller;
    private volatile @Nullable Future<?> nextLook;
    private volatile boolean cancelled;

    private RunTimeout(WatchedWork entry, Duration limit, HostedModule.Context context, Poller poller) {
        this.entry = entry;
        this.limit = limit;
        this.context = context;
        this.poller = poller;
    }

    static RunTimeout enforce(WatchedWork entry, Duration limit, HostedModule.Context context, Poller poller) {
        RunTimeout timeout = new RunTimeout(entry, limit, context, poller);
        timeout.lookAfter(Duration.ZERO);
        return timeout;
    }

    static String message(Duration limit) {
        return "A run lasted longer than its run-timeout of " + Text.duration(limit);
    }

    void cancel() {
        cancelled = true;
        Future<?> look = nextLook;
        if (look != null) {
            look.cancel(false);
        }
    }

    // No run can pass the limit sooner than the oldest does, or than one that begins right now.
    private void look() {
        if (cancelled) {
            return;
        }
        RunLog runs = entry.runs();
        if (runs != null) {
            runs.timeEachRun();
        }
        RunLog.OpenRun oldest = runs == null ? null : runs.oldest();
        Duration left = oldest == null ? limit : limit.minus(oldest.age());
        if (oldest == null || !left.isNegative()) {
            lookAfter(left);
            return;
        }
        lookAfter(limit);
        if (context.isStopping()) {
            // There is no module to fail. An interrupt can block, so it is kept off the timer's thread.
            if (!oldest.isTimedOut()) {
                Poller.daemon("engine-" + entry.id() + "-interrupt", () -> oldest.timeOut(message(limit)))
                        .start();
            }
            return;
        }
        Thread thread = oldest.thread();
        context.timedOut(message(limit), thread == null ? new StackTraceElement[0] : thread.getStackTrace());
    }

    private void lookAfter(Duration delay) {
        nextLook = poller.after(delay, this::look);
    }
}
