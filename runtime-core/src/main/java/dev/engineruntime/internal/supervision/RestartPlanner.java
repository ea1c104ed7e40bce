package dev.engineruntime.internal.supervision;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventDraft;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** Turns an end of an activation into a restart plan, and announces it. */
public final class RestartPlanner {

    private static final int SCOPE_SHOWN = 100;

    private final Kernel kernel;
    private final Restarts restarts;
    private final RandomGenerator random;

    public RestartPlanner(Kernel kernel, Restarts restarts) {
        this.kernel = kernel;
        this.restarts = restarts;
        Long seed = kernel.settings().randomSeed();
        this.random = seed == null ? new SplittableRandom() : new SplittableRandom(seed);
    }

    Duration delay(Role role, int restart) {
        return role.settings().backoff().delay(restart, random);
    }

    Deadline backoff(Role role, int restart) {
        return kernel.loop().deadline(delay(role, restart));
    }

    void afterFailure(Slot slot, List<Slot> scope, Deadline deadline, FailureRecord failure) {
        afterFailure(
                slot,
                scope,
                deadline,
                failure,
                slot.role().strategy(),
                slot.role().group());
    }

    void afterFailure(
            Slot slot,
            List<Slot> scope,
            Deadline deadline,
            FailureRecord failure,
            RestartStrategy strategy,
            Group group) {
        String type = requireNonNullElse(failure.exceptionType(), Text.kebab(failure.kind()));
        plan(slot, scope, deadline, strategy, group, " after " + type).detail(failure.message());
    }

    void afterCompletion(Slot slot) {
        Deadline deadline = kernel.loop().deadline(slot.settings().backoff().initial());
        plan(
                        slot,
                        Scopes.of(slot),
                        deadline,
                        slot.role().strategy(),
                        slot.role().group(),
                        " after it completed")
                .quietIf(true);
    }

    private EventDraft plan(
            Slot slot, List<Slot> scope, Deadline deadline, RestartStrategy strategy, Group group, String why) {
        slot.oweRestart();
        // While the runtime starts, a required module restarts alone: the others are the startup's to start.
        List<Slot> allowed = kernel.facts().isStarting() && slot.settings().required() ? List.of(slot) : scope;
        List<String> ids = restarts.restartScope(allowed, deadline).stream()
                .map(member -> member.id())
                .toList();
        Duration delay =
                Duration.ofNanos(Math.max(0, deadline.nanos() - kernel.loop().now()));
        return kernel.journal()
                .note(
                        EventType.RESTART_PLAN,
                        slot.id(),
                        "Restarting " + Text.some(ids) + " in " + Text.duration(delay) + why)
                .field("strategy", strategy)
                .field("group", group.name())
                .field("scope", ids.size() <= SCOPE_SHOWN ? ids : List.copyOf(ids.subList(0, SCOPE_SHOWN)))
                .field("delay", delay);
    }
}
