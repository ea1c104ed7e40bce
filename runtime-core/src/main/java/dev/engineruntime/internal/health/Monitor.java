package dev.engineruntime.internal.health;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.ModuleHealth;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.TimeLimit;
import dev.engineruntime.internal.loop.Timer;
import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.Run;
import dev.engineruntime.internal.run.Kernel;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The schedule of one check of one module. At most one call of it is ever outstanding. */
final class Monitor {

    private static final Duration FIRST_CHECKS = Duration.ofSeconds(1);

    private final Kernel kernel;
    private final CheckLanes lanes;
    private final BiConsumer<Run, Result> onResult;

    private @Nullable Watch watch;
    private @Nullable Attempt outstanding;
    private Timer tick = Timer.NONE;
    private @Nullable TimeLimit timeout;
    private @Nullable ModuleHealth latest;
    private int failures;

    Monitor(Kernel kernel, CheckLanes lanes, BiConsumer<Run, Result> onResult) {
        this.kernel = kernel;
        this.lanes = lanes;
        this.onResult = onResult;
    }

    void watch(Run run, HealthCheck check) {
        watch = new Watch(run, check);
        latest = null;
        failures = 0;
        kernel.loop().next(this::due);
    }

    void settleIntoInterval() {
        if (watch != null) {
            scheduleNext(watch.run());
        }
    }

    void stop() {
        watch = null;
        tick = tick.cancel();
        abandon();
    }

    boolean isWatching() {
        return watch != null;
    }

    @Nullable
    ModuleHealth latest() {
        return latest;
    }

    int failures() {
        return failures;
    }

    private void due() {
        Watch current = watch;
        if (current == null) {
            return;
        }
        scheduleNext(current.run());
        if (kernel.facts().state() == RuntimeState.STOPPING) {
            return;
        }
        if (outstanding == null) {
            Attempt attempt = new Attempt(current.run().slot(), current.check(), this);
            outstanding = attempt;
            lanes.submit(attempt);
        } else if (outstanding.isAbandoned()) {
            recordLate("An earlier check has still not returned");
        }
    }

    // Counted from now, not from when it was due, so that a pause is not followed by a burst.
    private void scheduleNext(Run run) {
        Duration interval = run.slot().settings().checkInterval();
        boolean hurried = run.stage() == Run.Stage.CHECKING && interval.compareTo(FIRST_CHECKS) > 0;
        tick.cancel();
        tick = kernel.loop().after(hurried ? FIRST_CHECKS : interval, this::due);
    }

    /** The outstanding attempt has left the queue for a free slot, so its time begins. */
    void begun() {
        Attempt attempt = requireNonNull(outstanding);
        TimeLimit limit = limit(attempt, attempt.slot().settings().checkTimeout());
        Job job = attempt.job();
        if (job != null) {
            limit.awaitThreadOf(job);
        }
    }

    void returned(Attempt attempt, Result result) {
        if (attempt.equals(outstanding)) {
            outstanding = null;
            if (!attempt.isAbandoned()) {
                cancelTimeout();
                record(result);
            }
        }
    }

    private TimeLimit limit(Attempt attempt, Duration time) {
        timeout = TimeLimit.ofHook(kernel.loop(), time, () -> timedOut(attempt));
        return timeout;
    }

    private void timedOut(Attempt attempt) {
        Duration whole = attempt.slot().settings().checkTimeout();
        Duration left = lanes.timeLeft(attempt, whole);
        if (left.compareTo(Duration.ZERO) > 0) {
            limit(attempt, left);
        } else {
            abandon();
            recordLate("The check timed out after " + Text.duration(whole));
        }
    }

    private void abandon() {
        cancelTimeout();
        if (outstanding != null && lanes.abandon(outstanding)) {
            outstanding = null;
        }
    }

    private void cancelTimeout() {
        if (timeout != null) {
            timeout.cancel();
            timeout = null;
        }
    }

    private void recordLate(String reason) {
        boolean patient = watch != null && watch.check().patient();
        record(patient ? new Result(ModuleHealth.degraded(reason), null) : Result.broken(reason));
    }

    private void record(Result result) {
        Watch current = watch;
        // While the runtime stops, Spring takes down what the checks look at.
        if (current == null || kernel.facts().state() == RuntimeState.STOPPING) {
            return;
        }
        boolean broken = result.health().status() == ModuleHealth.Status.BROKEN;
        boolean outside = broken && current.check().external();
        Result judged =
                outside ? new Result(ModuleHealth.unavailable(result.health().reason()), null) : result;
        latest = judged.health();
        failures = broken && !outside ? failures + 1 : 0;
        onResult.accept(current.run(), judged);
    }

    private record Watch(Run run, HealthCheck check) {}

    /** What a check said, with its text masked, and what it threw if it did. */
    record Result(ModuleHealth health, @Nullable Cause cause) {

        static Result broken(String reason) {
            return new Result(ModuleHealth.broken(reason), null);
        }

        static Result thrown(Cause cause) {
            String message = cause.message() == null ? "" : ": " + cause.message();
            return new Result(ModuleHealth.broken(Text.cut(cause.exceptionType() + message)), cause);
        }

        static Result of(@Nullable ModuleHealth health) {
            if (health == null) {
                return broken("The check returned null");
            }
            String given = health.reason();
            String reason = given == null ? null : Text.message(given);
            ModuleHealth masked = switch (health.status()) {
                case UP -> health;
                case DEGRADED -> ModuleHealth.degraded(reason);
                case UNAVAILABLE -> ModuleHealth.unavailable(reason);
                case BROKEN -> ModuleHealth.broken(reason);
            };
            return new Result(masked, null);
        }
    }
}
