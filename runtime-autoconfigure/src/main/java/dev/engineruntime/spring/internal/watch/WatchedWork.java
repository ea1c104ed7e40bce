package dev.engineruntime.spring.internal.watch;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkCondition;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One entry of {@code /engine/work}: a piece of work, and what was last found out about it. */
public final class WatchedWork {

    private static final WorkCondition GONE = WorkCondition.off("It no longer exists");

    private final String id;
    private final String kind;
    private final WatchSettings.Patience patience;
    private final StateChanges changes;
    private volatile BackgroundWork work;
    private volatile @Nullable RunLog runs;
    private volatile @Nullable String description;
    private volatile boolean gone;
    private volatile @Nullable Adopter adopter;
    private volatile @Nullable BackgroundWork judgeOfStops;
    private volatile Status status =
            new Status(WorkState.UNKNOWN, System.currentTimeMillis(), "It has not been read yet", null, null, null);

    @GuardedBy("this")
    private long readingsBegun;

    @GuardedBy("this")
    private long latestJudged;

    @GuardedBy("this")
    private @Nullable WorkState announced;

    @GuardedBy("this")
    private long pausedAtLastReading = RunningTime.pausedNanos();

    @GuardedBy("this")
    private long pausedWhenDue;

    @GuardedBy("this")
    private @Nullable Instant due;

    WatchedWork(String id, String kind, BackgroundWork work, WatchSettings.Patience patience, StateChanges changes) {
        this.id = id;
        this.kind = kind;
        this.work = work;
        this.runs = RunLog.of(work);
        this.patience = patience;
        this.changes = changes;
    }

    public String id() {
        return id;
    }

    public String kind() {
        return kind;
    }

    public BackgroundWork work() {
        return work;
    }

    public @Nullable RunLog runs() {
        return runs;
    }

    public WatchSettings.Patience patience() {
        return patience;
    }

    public Status status() {
        return status;
    }

    public boolean isAdopted() {
        return adopter != null;
    }

    public boolean isGone() {
        return gone;
    }

    /** Takes {@code null} when the module has been removed. */
    public void adoptedBy(@Nullable Adopter module) {
        adopter = module;
    }

    /** What the work says of itself. It is the work's own code, which may throw or hang. */
    public WorkCondition condition() {
        WorkCondition own = gone ? GONE : requireNonNull(work.condition(), "the condition");
        own = isAdopted() ? StopWitness.ifMeantToRun(own) : own;
        BackgroundWork judge = judgeOfStops;
        WorkCondition verdict = judge == null ? own : judge.condition();
        return own.status() == WorkCondition.Status.OFF && verdict.status() == WorkCondition.Status.DEAD
                ? verdict
                : own;
    }

    /** Where the work says that it is off, it is dead if this other view of it says so. */
    public void judgeStopsBy(BackgroundWork judge) {
        judgeOfStops = judge;
    }

    /** Reads the work, and makes its state follow. */
    public Reading read() {
        long ticket = nextTicket();
        WorkCondition seen;
        try {
            description = work.description();
            seen = condition();
        } catch (RuntimeException | LinkageError | StackOverflowError fault) {
            seen = WorkCondition.unknown(UnreadableWork.reasonFor(fault));
        }
        return new Reading(seen, settle(ticket, seen));
    }

    /** Judges it by its runs alone, because a reading does not return. */
    void readingHangs(@Nullable Thread reader) {
        settle(
                nextTicket(),
                WorkCondition.unknown("It does not answer when it is read").withThread(reader));
    }

    @Nullable
    String description() {
        return description;
    }

    void foundAgain(BackgroundWork latest) {
        gone = false;
        if (!latest.equals(work)) {
            runs = RunLog.of(latest);
            work = latest;
        }
    }

    void vanished() {
        gone = true;
    }

    private synchronized long nextTicket() {
        return ++readingsBegun;
    }

    /** How long a run has been overdue, less the pauses of the process since it became due. */
    private synchronized Duration overdue(@Nullable Instant since) {
        Instant now = Instant.now();
        long paused = RunningTime.pausedNanos();
        if (since == null || since.isAfter(now) || !since.equals(due)) {
            pausedWhenDue = pausedAtLastReading;
        }
        due = since;
        pausedAtLastReading = paused;
        return since == null ? Duration.ZERO : Duration.between(since, now).minusNanos(paused - pausedWhenDue);
    }

    private Finding settle(long ticket, WorkCondition seen) {
        Adopter module = adopter;
        Finding finding =
                Finding.of(module == null ? seen : module.explain(seen), overdue(seen.overdueSince()), runs, patience);
        Thread thread = finding.thread();
        StackTraceElement[] stack = thread == null ? null : thread.getStackTrace();
        String waitingAt = stack == null ? null : changes.ownCode().firstIn(stack);
        synchronized (this) {
            // The poller and the module's check both read, and the slower must not undo what the other has found.
            if (ticket < latestJudged || !changes.isLive()) {
                return finding;
            }
            latestJudged = ticket;
            WorkState state = finding.state();
            long since = state == status.state() ? status.sinceMillis() : System.currentTimeMillis();
            status = new Status(state, since, finding.message(), waitingAt, finding.blockedBy(), seen.nextRunAt());
            if (state != announced) {
                // The first state of an entry is logged only if it is trouble.
                if (announced != null || state.isTroubled()) {
                    changes.announce(this, finding, stack);
                }
                announced = state;
            }
        }
        return finding;
    }

    /** What the work said, and what follows from it. */
    public record Reading(WorkCondition condition, Finding finding) {}

    /** What is reported. Its text is not masked yet. */
    public record Status(
            WorkState state,
            long sinceMillis,
            @Nullable String message,
            @Nullable String waitingAt,
            @Nullable String blockedBy,
            @Nullable Instant nextRunAt) {}

    /** The module of adopted work. */
    public interface Adopter {

        /** Puts right what work cannot know, such as that it is off because the engine has given up on it. */
        WorkCondition explain(WorkCondition seen);
    }
}
