package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.ModuleState;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.ModuleView;
import dev.engineruntime.internal.host.WorkChange;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.threads.Hang;
import dev.engineruntime.spring.internal.threads.ThreadSampler;
import dev.engineruntime.spring.internal.threads.WaitingFor;
import dev.engineruntime.spring.internal.threads.Whereabouts;
import org.jspecify.annotations.Nullable;

/** Turns an entry's finding into its status, and tells the timeline and the log when that is news. */
record StateChanges(HostedEngine engine, Watch watch) {

    /** Adds where the work waits or threw. The finding's thread is preferred, as samples miss virtual threads. */
    Explanation explain(Finding finding, Hangs hangs) {
        Thread thread = finding.thread();
        Hang hang = finding.state() == WorkState.SLOW ? hangs.longest() : null;
        Whereabouts where = thread != null ? watch.stacks().whereabouts(thread) : hang != null ? hang.where() : null;
        long threadId = thread != null ? thread.getId() : hang != null ? hang.threadId() : 0;
        Throwable cause = finding.cause();
        String thrownAt = cause == null ? null : watch.stacks().ownCode().whereThrown(cause);
        String message = thrownAt == null ? finding.message() : finding.message() + ". It was thrown at " + thrownAt;
        return new Explanation(withLockHolder(message, where, threadId), where);
    }

    void announce(WatchedWork entry, WatchedWork.Status status) {
        Hang hang = status.state() == WorkState.SLOW ? status.hangs().longest() : null;
        note(entry, status, status.message(), status.where(), hang != null && entry.runs() == null);
    }

    /** Announces a further place at which threads of an entry hang. */
    void announce(WatchedWork entry, WatchedWork.Status status, Hangs.Place place) {
        Hang hang = place.longest();
        note(entry, status, withLockHolder(place.inWords(), hang.where(), hang.threadId()), hang.where(), true);
    }

    /** Where a bean is a module, the engine may have ended what it holds, by stopping or restarting it. */
    @Nullable
    ModuleState stateOfModule(@Nullable String bean) {
        ModuleView module = bean == null ? null : engine.view().find(bean);
        return module == null ? null : module.state();
    }

    /** Whether the application is meant to be doing all its work now. */
    boolean isInFullOperation() {
        return watch.isSettled() && engine.view().state() == RuntimeState.STARTED;
    }

    private void note(
            WatchedWork entry,
            WatchedWork.Status status,
            @Nullable String message,
            @Nullable Whereabouts where,
            boolean ignorable) {
        String detail = where == null || where.waitingAt() == null
                ? message
                : message + ". It waits at " + where.waitingAt() + (ignorable ? adviceOnAHang(where) : "");
        // No stack trace for dead adopted work: its module's failure already logs the same exception.
        Throwable cause = entry.isAdopted() && status.state() == WorkState.DEAD ? null : status.cause();
        engine.note(new WorkChange(
                entry.id(),
                status.state().name(),
                status.state().isTroubled(),
                detail == null ? null : Text.message(detail),
                where != null && !where.stack().isEmpty() ? where.forLog() : cause,
                status.exceptionType()));
    }

    private String adviceOnAHang(Whereabouts where) {
        return (watch.settings().lastResort().hungAfter() == null
                        ? ". To get a new process after such a hang, set engine.last-resort.hung-after"
                        : "")
                + ". If that wait is meant to be endless, add " + where.method() + " to engine.watch.ignore";
    }

    private @Nullable String withLockHolder(@Nullable String message, @Nullable Whereabouts where, long threadId) {
        ThreadSampler sampler = watch.sampler();
        Whereabouts holder = sampler == null || where == null || where.waitingFor() != WaitingFor.LOCK
                ? null
                : sampler.holderOfLockOf(threadId);
        return holder == null
                ? message
                : message + ". Thread '" + holder.threadName() + "' holds the lock"
                        + (holder.waitingAt() == null ? "" : ", at " + holder.waitingAt());
    }

    record Explanation(@Nullable String message, @Nullable Whereabouts where) {}
}
