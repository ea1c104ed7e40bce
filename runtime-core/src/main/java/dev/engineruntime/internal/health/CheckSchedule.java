package dev.engineruntime.internal.health;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.ModuleHealth;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.TimeLimit;
import dev.engineruntime.internal.loop.Timer;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The schedule of one check of one module. At most one call of it is ever outstanding. */
final class CheckSchedule {

    private static final Duration FIRST_CHECKS = Duration.ofSeconds(1);

    private final Kernel kernel;
    private final CheckRunner runner;
    private final BiConsumer<Activation, Result> onResult;

    private @Nullable Watch watch;
    private @Nullable CheckCall outstanding;
    private Timer tick = Timer.NONE;
    private @Nullable TimeLimit timeout;
    private @Nullable ModuleHealth latest;
    private int failures;

    CheckSchedule(Kernel kernel, CheckRunner runner, BiConsumer<Activation, Result> onResult) {
        this.kernel = kernel;
        this.runner = runner;
        this.onResult = onResult;
    }

    void watch(Activation activation, HealthCheck check) {
        watch = new Watch(activation, check);
        latest = null;
        failures = 0;
        kernel.loop().next(this::due);
    }

    void settleIntoInterval() {
        if (watch != null) {
            scheduleNext(watch.activation());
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
        scheduleNext(current.activation());
        if (kernel.facts().state() == RuntimeState.STOPPING) {
            return;
        }
        if (outstanding == null) {
            CheckCall call = new CheckCall(current.activation().slot(), current.check(), this);
            outstanding = call;
            runner.submit(call);
        } else if (outstanding.isAbandoned()) {
            recordLate("An earlier check has still not returned");
        }
    }

    // Counted from now, not from when it was due, so that a pause is not followed by a burst.
    private void scheduleNext(Activation activation) {
        Duration interval = activation.slot().settings().checkInterval();
        boolean hurried = activation.stage() == Activation.Stage.CHECKING && interval.compareTo(FIRST_CHECKS) > 0;
        tick.cancel();
        tick = kernel.loop().after(hurried ? FIRST_CHECKS : interval, this::due);
    }

    /** Starts the timeout of the outstanding call, which has just left the queue. */
    void begun() {
        CheckCall call = requireNonNull(outstanding);
        TimeLimit limit = limit(call, call.slot().settings().checkTimeout());
        Job job = call.job();
        if (job != null) {
            limit.awaitThreadOf(job);
        }
    }

    void returned(CheckCall call, Result result) {
        if (call.equals(outstanding)) {
            outstanding = null;
            if (!call.isAbandoned()) {
                cancelTimeout();
                record(result);
            }
        }
    }

    private TimeLimit limit(CheckCall call, Duration time) {
        timeout = TimeLimit.ofHook(kernel.loop(), time, () -> timedOut(call));
        return timeout;
    }

    private void timedOut(CheckCall call) {
        Duration whole = call.slot().settings().checkTimeout();
        Duration left = runner.timeLeft(call, whole);
        if (left.compareTo(Duration.ZERO) > 0) {
            limit(call, left);
        } else {
            abandon();
            recordLate("The check timed out after " + Text.duration(whole));
        }
    }

    private void abandon() {
        cancelTimeout();
        if (outstanding != null && runner.abandon(outstanding)) {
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
        onResult.accept(current.activation(), judged);
    }

    private record Watch(Activation activation, HealthCheck check) {}

    /** What a check said, with its text masked, and what it threw if it did. */
    record Result(ModuleHealth health, @Nullable FailureCause cause) {

        static Result broken(String reason) {
            return new Result(ModuleHealth.broken(reason), null);
        }

        static Result thrown(FailureCause cause) {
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
