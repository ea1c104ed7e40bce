package dev.engineruntime.spring;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What {@link BackgroundWork} can say about itself. The engine adds what it knows from the {@link WorkRuns} and the
 * clock, and so arrives at the state that it reports. It is immutable. Reports show its text with secrets masked.
 *
 * <pre>{@code
 * return client.isConnected() ? WorkCondition.ok() : WorkCondition.dead("It has no connection", client.error());
 * }</pre>
 */
public final class WorkCondition {

    private static final WorkCondition OK = of(Status.OK, null, null);

    private final Status status;
    private final @Nullable String reason;
    private final @Nullable Throwable cause;
    private final @Nullable Instant nextRunAt;
    private final @Nullable Instant overdueSince;
    private final @Nullable String blockedBy;
    private final @Nullable Thread thread;

    private WorkCondition(
            Status status,
            @Nullable String reason,
            @Nullable Throwable cause,
            @Nullable Instant nextRunAt,
            @Nullable Instant overdueSince,
            @Nullable String blockedBy,
            @Nullable Thread thread) {
        this.status = status;
        this.reason = reason;
        this.cause = cause;
        this.nextRunAt = nextRunAt;
        this.overdueSince = overdueSince;
        this.blockedBy = blockedBy;
        this.thread = thread;
    }

    /** It works, or is starting. */
    public static WorkCondition ok() {
        return OK;
    }

    /** It works, and there is something to say, such as what cannot be seen of it. */
    public static WorkCondition ok(@Nullable String note) {
        return of(Status.OK, note, null);
    }

    /** It has not been started, has finished, or was stopped or paused on purpose. It is never restarted for that. */
    public static WorkCondition off(String reason) {
        return of(Status.OFF, reason, null);
    }

    /** It is mending itself, as a client that reconnects does. It is never restarted for that. */
    public static WorkCondition degraded(String reason) {
        return of(Status.DEGRADED, reason, null);
    }

    /**
     * It keeps failing where no run shows that, as when every poll throws. It is never restarted for that.
     *
     * @param cause the latest exception, if there is one to be had
     */
    public static WorkCondition failing(String reason, @Nullable Throwable cause) {
        return of(Status.FAILING, reason, cause);
    }

    /** It cannot be told whether it works. That is no trouble, and restarts nothing. Say why, and what would help. */
    public static WorkCondition unknown(String reason) {
        return of(Status.UNKNOWN, reason, null);
    }

    /** It is over a limit of its own. A run that lasts too long needs no report: the engine sees that. */
    public static WorkCondition slow(String reason) {
        return of(Status.SLOW, reason, null);
    }

    /**
     * It will never work again by itself, and nobody meant that. If it is adopted, it has failed.
     *
     * @param cause what ended it, which reports show and {@code give-up-on} can name
     */
    public static WorkCondition dead(String reason, @Nullable Throwable cause) {
        return of(Status.DEAD, reason, cause);
    }

    /** A copy that says when the next run is due. */
    public WorkCondition withNextRunAt(@Nullable Instant value) {
        return new WorkCondition(status, reason, cause, value, overdueSince, blockedBy, thread);
    }

    /** A copy that says since when a run should have begun. After {@code late-after}, the work is late. */
    public WorkCondition withOverdueSince(@Nullable Instant value) {
        return new WorkCondition(status, reason, cause, nextRunAt, value, blockedBy, thread);
    }

    /** A copy with the id of the work that holds the thread which the overdue run needs. */
    public WorkCondition withBlockedBy(@Nullable String value) {
        return new WorkCondition(status, reason, cause, nextRunAt, overdueSince, value, thread);
    }

    /** A copy with the thread whose stack shows where the work waits, should it be in trouble. */
    public WorkCondition withThread(@Nullable Thread value) {
        return new WorkCondition(status, reason, cause, nextRunAt, overdueSince, blockedBy, value);
    }

    /** Which of the factory methods made it. */
    public Status status() {
        return status;
    }

    /** The reason or note that it was made with. */
    public @Nullable String reason() {
        return reason;
    }

    /** See {@link #dead} and {@link #failing}. */
    public @Nullable Throwable cause() {
        return cause;
    }

    /** See {@link #withNextRunAt}. */
    public @Nullable Instant nextRunAt() {
        return nextRunAt;
    }

    /** See {@link #withOverdueSince}. */
    public @Nullable Instant overdueSince() {
        return overdueSince;
    }

    /** See {@link #withBlockedBy}. */
    public @Nullable String blockedBy() {
        return blockedBy;
    }

    /** See {@link #withThread}. */
    public @Nullable Thread thread() {
        return thread;
    }

    @Override
    public String toString() {
        return reason == null ? status.name() : status + ": " + reason;
    }

    private static WorkCondition of(Status status, @Nullable String reason, @Nullable Throwable cause) {
        return new WorkCondition(status, reason, cause, null, null, null, null);
    }

    /** One for each factory method. Later releases may add more. */
    public enum Status {
        /** See {@link WorkCondition#ok()}. */
        OK,
        /** See {@link WorkCondition#off}. */
        OFF,
        /** See {@link WorkCondition#degraded}. */
        DEGRADED,
        /** See {@link WorkCondition#slow}. */
        SLOW,
        /** See {@link WorkCondition#dead}. */
        DEAD,
        /** See {@link WorkCondition#failing}. */
        FAILING,
        /** See {@link WorkCondition#unknown}. */
        UNKNOWN
    }
}
