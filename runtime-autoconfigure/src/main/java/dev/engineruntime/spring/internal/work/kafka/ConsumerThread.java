package dev.engineruntime.spring.internal.work.kafka;

import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.internal.watch.RunLog;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.event.ConsumerStoppedEvent;
import org.springframework.kafka.listener.MessageListenerContainer;

/** One consumer's life, from its start to its end. Only its own thread writes it. */
final class ConsumerThread {

    /** A broker may refuse only every other poll, so a refusal counts until it has been quiet for this long. */
    private static final Duration REFUSAL_LINGERS = Duration.ofSeconds(10);

    /** A client that is refused a topic leaves it out in silence, until it renews its metadata after five minutes. */
    private static final Duration REFUSED_TOPIC_LINGERS = Duration.ofMinutes(6);

    /** Closing a consumer takes up to 30 s when the broker is gone. */
    private static final Duration LONGEST_CLOSE = Duration.ofSeconds(35);

    // Weak, because from Java 21 on an ended thread still holds its task, and so the container.
    private final WeakReference<Thread> thread = new WeakReference<>(Thread.currentThread());
    private final Consumers siblings;
    private final RunLog runs;
    private final PollCycles polls;
    private RunLog.@Nullable OpenRun run;
    /** Whether a record is being handled. Between records, the run stays open to be reused for the next. */
    private boolean handling;

    private volatile @Nullable Exception unsettledFailure;
    private volatile @Nullable Refusal refusal;
    private volatile @Nullable Fatal fatal;
    private volatile ConsumerStoppedEvent.@Nullable Reason reason;
    private volatile @Nullable Throwable escaped;
    private volatile boolean handledSinceRefusal;
    private volatile boolean taskEnded;

    ConsumerThread(Consumers siblings, MessageListenerContainer child) {
        this.siblings = siblings;
        this.runs = siblings.runs();
        this.polls = new PollCycles(child);
    }

    void polling() {
        polls.began();
        unsettledFailure = null;
    }

    void pollFailed(Exception cause) {
        polls.failed(cause);
    }

    void pollEnded() {
        runSkipped();
        polls.ended(unsettledFailure);
    }

    void runBegins() {
        polls.recordArrived();
        if (handling || run == null) {
            runSkipped();
            run = runs.begin();
        }
        handling = true;
    }

    void runSucceeded() {
        if (siblings.resultsEndRuns()) {
            runSkipped();
        } else if (handling && run != null && !run.lap()) {
            run.succeeded();
            run = null;
        }
        handling = false;
        if (unsettledFailure != null) {
            unsettledFailure = null;
        }
        if (!handledSinceRefusal) {
            handledSinceRefusal = true;
        }
    }

    // A record that cannot be deserialized fails without having begun.
    void runFailed(Exception cause) {
        polls.recordArrived();
        if (run != null || !cause.equals(unsettledFailure)) {
            (run != null ? run : runs.begin()).failed(cause);
        }
        run = null;
        unsettledFailure = cause;
    }

    void runSkipped() {
        if (run != null) {
            run.skipped();
            run = null;
        }
    }

    void refused(String what) {
        handledSinceRefusal = false;
        refusal = new Refusal(what, true, RunningTime.nanoTime());
    }

    void accepted() {
        Refusal last = refusal;
        refusal = last == null ? null : new Refusal(last.what(), false, RunningTime.nanoTime());
    }

    /** Its loop has ended although nobody stopped it. */
    void dying(boolean loginFailed) {
        fatal = new Fatal(loginFailed, RunningTime.nanoTime());
        if (run != null) {
            run.failed(new IllegalStateException("An Error ended the consumer"));
            run = null;
        }
    }

    void stopped(ConsumerStoppedEvent.Reason why) {
        runSkipped();
        reason = why;
    }

    /** Its task has returned, or thrown this. */
    void taskEnded(@Nullable Throwable thrown) {
        runSkipped();
        escaped = thrown;
        taskEnded = true;
    }

    @Nullable
    Thread thread() {
        return thread.get();
    }

    PollCycles polls() {
        return polls;
    }

    /** What the listener threw, unless the consumer has gone on since. */
    @Nullable
    Exception unsettledFailure() {
        return unsettledFailure;
    }

    /** What the broker keeps refusing, "login" or "access", or {@code null} if nothing. */
    @Nullable
    String refusal(BooleanSupplier readsAllItsTopics) {
        Refusal last = refusal;
        if (last == null || last.retrying()) {
            return last == null ? null : last.what();
        }
        Duration quiet = RunningTime.since(last.at());
        boolean over = quiet.compareTo(REFUSED_TOPIC_LINGERS) > 0
                || (readsAllItsTopics.getAsBoolean() && (handledSinceRefusal || quiet.compareTo(REFUSAL_LINGERS) > 0));
        return over ? null : last.what();
    }

    ConsumerStoppedEvent.@Nullable Reason reason() {
        return reason;
    }

    @Nullable
    Throwable escaped() {
        return escaped;
    }

    boolean diedByItself() {
        return fatal != null;
    }

    boolean diedWithin(Duration time) {
        Fatal end = fatal;
        return end != null && RunningTime.since(end.at()).compareTo(time) < 0;
    }

    boolean loginFailed() {
        Fatal end = fatal;
        return end != null && end.loginFailed();
    }

    /** Whether it is closing after a fault whose cause is not known yet. An {@code Error} shows when the task ends. */
    boolean isClosingWithCauseUnknown(boolean taskIsSeen) {
        boolean told = reason != null && !(reason == ConsumerStoppedEvent.Reason.ERROR && taskIsSeen);
        return !told && !taskEnded && isAlive() && diedWithin(LONGEST_CLOSE);
    }

    boolean hasEnded() {
        return reason != null || taskEnded || !isAlive();
    }

    private boolean isAlive() {
        Thread own = thread.get();
        return own != null && own.isAlive();
    }

    private record Refusal(String what, boolean retrying, long at) {}

    private record Fatal(boolean loginFailed, long at) {}
}
