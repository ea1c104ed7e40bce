package dev.engineruntime.spring.internal.work.jvm;

import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.threads.OwnCode;
import dev.engineruntime.spring.internal.threads.ThreadDeaths;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.StopWitness;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.Timer;
import java.util.TimerTask;
import java.util.stream.Stream;

/** A {@code java.util.Timer}. One exception of a task ends its thread, and with that all its tasks. */
final class HeldTimer extends Tracked {

    static final String KIND = "timer";

    private static final WorkCondition CANCELLED = WorkCondition.off("It has been cancelled");

    private volatile IdentityHashMap<Timer, WorkCondition> timers = new IdentityHashMap<>();
    private final Set<Timer> justEnded = Collections.newSetFromMap(new IdentityHashMap<>());
    private final IdentityHashMap<Timer, Long> lastSeenRunning = new IdentityHashMap<>();
    private final OwnCode ownCode;

    HeldTimer(String id, OwnCode ownCode) {
        super(id, KIND);
        this.ownCode = ownCode;
    }

    @Override
    boolean follow(List<Held> present, Look look) {
        IdentityHashMap<Timer, WorkCondition> now = new IdentityHashMap<>();
        for (Held held : present) {
            Timer timer = (Timer) held.object();
            WorkCondition known = timers.get(timer);
            now.put(
                    timer,
                    known != null && known.status() != WorkCondition.Status.OK ? known : conditionOf(timer, held));
        }
        justEnded.retainAll(now.keySet());
        lastSeenRunning.keySet().retainAll(now.keySet());
        timers = now;
        return !now.isEmpty();
    }

    @Override
    public String description() {
        return "A java.util.Timer";
    }

    @Override
    public WorkCondition condition() {
        return timers.values().stream().min(Listening.WORST_FIRST).orElse(WorkCondition.off("It has no timer"));
    }

    // A timer does not tell which thread is its own. So a death in its owner's code is taken at once. Any other is
    // taken at the next search, when the timers that it fits better have had their turn.
    private WorkCondition conditionOf(Timer timer, Held held) {
        if (timer.getClass() != Timer.class) {
            return WorkCondition.unknown("It is a subclass of Timer, whose methods the engine does not call");
        }
        long now = RunningTime.nanoTime();
        if (takesTasks(timer)) {
            lastSeenRunning.put(timer, now);
            return WorkCondition.ok();
        }
        boolean secondTry = justEnded.remove(timer);
        String owner = held.owner().getName().replaceFirst("\\$\\$.*", "");
        Long aliveAt = lastSeenRunning.get(timer);
        Throwable cause = ThreadDeaths.claimOfATimer(death -> {
            boolean possible = aliveAt != null ? death.at() - aliveAt >= 0 : ownCode.whereThrown(death.cause()) != null;
            return possible
                    && (secondTry
                            || Stream.of(death.cause().getStackTrace())
                                    .anyMatch(frame -> frame.getClassName().startsWith(owner)));
        });
        if (cause != null) {
            return WorkCondition.dead("A task's exception has ended its thread", cause);
        }
        if (!secondTry) {
            justEnded.add(timer);
            return WorkCondition.ok("It has just ended");
        }
        return aliveAt != null || ThreadDeaths.isTheDefault() ? CANCELLED : StopWitness.unexplained("It has ended");
    }

    /** A timer refuses a task that is cancelled, and says whether that is for the task or for itself. */
    private static boolean takesTasks(Timer timer) {
        TimerTask refused = new TimerTask() {
            @Override
            public void run() {
                throw new AssertionError("A cancelled task is never run");
            }
        };
        refused.cancel();
        try {
            timer.schedule(refused, 0);
            return true;
        } catch (IllegalStateException refusal) {
            return !String.valueOf(refusal.getMessage()).startsWith("Timer");
        }
    }
}
