package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.WorkChange;
import dev.engineruntime.internal.text.Text;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What all entries share when they change their state: whether that counts now, and who is told. */
record StateChanges(HostedEngine engine, OwnCode ownCode, BooleanSupplier live) {

    /** While the context starts, pauses or closes, work comes and goes for no fault of its own. */
    boolean isLive() {
        return live.getAsBoolean();
    }

    void announce(WatchedWork entry, Finding finding, StackTraceElement @Nullable [] stack) {
        WatchedWork.Status status = entry.status();
        String detail = status.waitingAt() == null
                ? status.message()
                : status.message() + ". It waits at " + status.waitingAt();
        // The failure of its module is logged with the same exception.
        Throwable shown = entry.isAdopted() && finding.state() == WorkState.DEAD ? null : finding.cause();
        Thread thread = finding.thread();
        if (thread != null && stack != null && stack.length > 0) {
            shown = new ThreadStack(thread, stack);
        }
        engine.note(new WorkChange(
                entry.id(),
                status.state().name(),
                status.state().isTroubled(),
                detail == null ? null : Text.message(detail),
                shown));
    }

    /** Never thrown. It is how a log shows a stack. */
    private static final class ThreadStack extends Exception {

        ThreadStack(Thread thread, StackTraceElement[] stack) {
            super("Where thread '" + thread.getName() + "' is now");
            setStackTrace(stack);
        }
    }
}
