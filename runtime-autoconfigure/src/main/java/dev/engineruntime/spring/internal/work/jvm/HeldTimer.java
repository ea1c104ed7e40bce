package dev.engineruntime.spring.internal.work.jvm;

import dev.engineruntime.spring.WorkCondition;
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

    private boolean seenRunning;

    HeldTimer(String id) {
        super(id, KIND);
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

    // A timer does not tell which thread is its own. So a death in its owner's code is taken at once, and any other
    // only
    // at the next search, when the timers that it fits better have had their turn.
    private WorkCondition conditionOf(Timer timer, Held held) {
        if (timer.getClass() != Timer.class) {
            return WorkCondition.unknown("It is a subclass of Timer, whose methods the engine does not call");
        }
        if (takesTasks(timer)) {
            seenRunning = true;
            return WorkCondition.ok();
        }
        boolean secondTry = justEnded.remove(timer);
        String owner = held.owner().getName().replaceFirst("\\$\\$.*", "");
        Throwable cause = ThreadDeaths.claimOfATimer(thrown -> secondTry
                || Stream.of(thrown.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().startsWith(owner)));
        if (cause != null) {
            return WorkCondition.dead("A task's exception has ended its thread", cause);
        }
        if (!secondTry) {
            justEnded.add(timer);
            return WorkCondition.ok("It has just ended");
        }
        return seenRunning || ThreadDeaths.isTheDefault() ? CANCELLED : StopWitness.unexplained("It has ended");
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
