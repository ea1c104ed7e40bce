package dev.engineruntime.spring.internal.watch;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.ModuleState;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.threads.Hang;
import dev.engineruntime.spring.internal.threads.ThreadSampler;
import dev.engineruntime.spring.internal.threads.Whereabouts;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
    private volatile Status status = new Status(
            WorkState.UNKNOWN,
            System.currentTimeMillis(),
            "It has not been read yet",
            null,
            Hangs.NONE,
            null,
            null,
            null);
    private volatile @Nullable Instant lastResortAt;

    @GuardedBy("this")
    private List<String> announcedPlaces = List.of();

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

    WatchedWork(
            String id,
            String kind,
            BackgroundWork work,
            @Nullable RunLog runs,
            WatchSettings.Patience patience,
            StateChanges changes) {
        this.id = id;
        this.kind = kind;
        this.work = work;
        this.runs = runs;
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

    /** What its own module does about it, or else the module that holds it. */
    public Custody custody() {
        Adopter module = adopter;
        if (module != null) {
            return module.custody();
        }
        ModuleState holder = work instanceof JvmWork found ? changes.stateOfModule(found.holder()) : null;
        return holder == null || holder == ModuleState.RUNNING || holder == ModuleState.STUCK
                ? Custody.NONE
                : Custody.HANDLED;
    }

    /** When the last resort will act unless the work recovers, or {@code null} if it is not counting down. */
    public @Nullable Instant lastResortAt() {
        return lastResortAt;
    }

    public void lastResortAt(@Nullable Instant due) {
        lastResortAt = due;
    }

    /** The threads that are running this work at the moment. */
    Collection<Long> threadIds() {
        RunLog log = runs;
        if (log != null) {
            return log.inProgress().stream()
                    .map(RunLog.OpenRun::thread)
                    .filter(Objects::nonNull)
                    .map(Thread::getId)
                    .toList();
        }
        return work instanceof JvmWork found ? found.threadIds() : List.of();
    }

    /** Sets the module that supervises the work, or {@code null} when that has been removed. */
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

    /** Adds a second view of the same work. If the work says {@code OFF} and that view {@code DEAD}, it is dead. */
    public void judgeStopsBy(BackgroundWork judge) {
        judgeOfStops = judge;
    }

    /** Asks the work for its condition, updates the status, and announces any change. */
    public Reading read() {
        long ticket = nextTicket();
        WorkCondition seen;
        try {
            description = work.description();
            seen = applyExpectations(condition());
        } catch (RuntimeException | LinkageError | StackOverflowError fault) {
            seen = WorkCondition.unknown(UnreadableWork.reasonFor(fault));
        }
        return new Reading(seen, updateStatus(ticket, seen));
    }

    /** Updates the status when {@link #read} hangs. It is {@code UNKNOWN}, unless the runs or threads show trouble. */
    void readingHangs(@Nullable Thread reader) {
        updateStatus(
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

    /** Stopped work is dead if it has {@code must-run}. Dead work is only off while its module is not running. */
    private WorkCondition applyExpectations(WorkCondition seen) {
        ModuleState holder = work instanceof JvmWork found ? changes.stateOfModule(found.holder()) : null;
        if (holder != null && holder != ModuleState.RUNNING) {
            return seen.status() == WorkCondition.Status.DEAD ? WorkCondition.off("Its module is not running") : seen;
        }
        if (!patience.mustRun() || gone || custody() == Custody.HANDLED || !changes.isInFullOperation()) {
            return seen;
        }
        return seen.status() == WorkCondition.Status.OFF
                ? WorkCondition.dead(seen.reason() + ", though it must run", null)
                : StopWitness.ifMeantToRun(seen);
    }

    private Hangs hangs() {
        ThreadSampler sampler = changes.watch().sampler();
        Map<Long, Hang> all = sampler == null ? Map.of() : sampler.hangs();
        return all.isEmpty()
                ? Hangs.NONE
                : Hangs.of(threadIds().stream()
                        .map(all::get)
                        .filter(hang -> hang != null && hang.lasted().compareTo(patience.hangShowsAfter()) >= 0)
                        .toList());
    }

    private Finding updateStatus(long ticket, WorkCondition seen) {
        Adopter module = adopter;
        Hangs hangs = hangs();
        Finding finding = Finding.of(
                module == null ? seen : module.explain(seen), overdue(seen.overdueSince()), runs, hangs, patience);
        StateChanges.Explanation explanation = changes.explain(finding, hangs);
        synchronized (this) {
            // The poller and the module's check both read, and the slower must not undo what the other has found.
            if (ticket >= latestJudged && changes.watch().isLive()) {
                latestJudged = ticket;
                long since = finding.state() == status.state() ? status.sinceMillis() : System.currentTimeMillis();
                status = new Status(
                        finding.state(),
                        since,
                        explanation.message(),
                        explanation.where(),
                        hangs,
                        finding.cause(),
                        finding.blockedBy(),
                        seen.nextRunAt());
                announceNews(status);
            }
        }
        return finding;
    }

    private synchronized void announceNews(Status latest) {
        List<Hangs.Place> places = work instanceof OtherThreads ? latest.hangs().places() : List.of();
        List<String> known = announcedPlaces;
        if (!places.isEmpty()) {
            places.stream()
                    .filter(place -> !known.contains(place.key()))
                    .forEach(place -> changes.announce(this, latest, place));
        } else if (latest.state() != announced
                && (announced != null || latest.state().isTroubled())) {
            // The first state of an entry is logged only if it is trouble.
            changes.announce(this, latest);
        }
        announcedPlaces = places.stream().map(Hangs.Place::key).toList();
        announced = latest.state();
    }

    /** What the work said, and what follows from it. */
    public record Reading(WorkCondition condition, Finding finding) {}

    /** The state as reports show it. Secrets in its text are not masked yet. */
    public record Status(
            WorkState state,
            long sinceMillis,
            @Nullable String message,
            @Nullable Whereabouts where,
            Hangs hangs,
            @Nullable Throwable cause,
            @Nullable String blockedBy,
            @Nullable Instant nextRunAt) {

        /** The class of the innermost exception behind the state. */
        public @Nullable String exceptionType() {
            List<Throwable> chain = cause == null ? List.of() : Throwables.chain(cause);
            return chain.isEmpty()
                    ? null
                    : chain.get(chain.size() - 1).getClass().getName();
        }
    }

    /** The module of adopted work. */
    public interface Adopter {

        /** Corrects the condition with what only the module knows, such as that the engine has given up on the work. */
        WorkCondition explain(WorkCondition seen);

        Custody custody();
    }
}
