package dev.engineruntime.spring.internal.lastresort;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.LastResortCall;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.context.ApplicationExit;
import dev.engineruntime.spring.internal.settings.EngineProperties;
import dev.engineruntime.spring.internal.story.PreviousRuns;
import dev.engineruntime.spring.internal.threads.Hang;
import dev.engineruntime.spring.internal.threads.Whereabouts;
import dev.engineruntime.spring.internal.timer.TimerThread;
import dev.engineruntime.spring.internal.watch.Custody;
import dev.engineruntime.spring.internal.watch.Finding;
import dev.engineruntime.spring.internal.watch.JvmWork;
import dev.engineruntime.spring.internal.watch.Watch;
import dev.engineruntime.spring.internal.watch.WatchedWork;
import dev.engineruntime.spring.internal.watch.WorkReport;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Applies the {@link LastResortRule} after each round of the watch, announces its waits, and acts when one is over. */
public final class LastResort {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);

    private static final String NEVER_READY =
            "The last resort and must-run do nothing yet, because the application has not become ready. "
                    + "If a CommandLineRunner or an ApplicationRunner never returns, move its loop to a thread of its own.";

    private final Watch watch;
    private final HostedEngine engine;
    private final Runnable exit;
    private final boolean exits;
    private final LastResortRule rule;
    private final long origin = RunningTime.nanoTime();

    @GuardedBy("this")
    private @Nullable Duration countsSince;

    @GuardedBy("this")
    private @Nullable String calledFor;

    @GuardedBy("this")
    private boolean warned;

    private LastResort(Watch watch, HostedEngine engine, PreviousRuns previousRuns, Runnable exit) {
        EngineProperties.LastResort keys = watch.settings().lastResort();
        this.watch = watch;
        this.engine = engine;
        this.exit = exit;
        this.exits = keys.action() == EngineProperties.LastResort.Action.EXIT;
        this.rule = new LastResortRule(
                keys.deadAfter(),
                keys.hungAfter(),
                LastResortRule.randomJitter(new Random()),
                previousRuns::lastResortsInARow);
    }

    /** Takes what closes the application and ends the process. */
    public static void arm(Watch watch, HostedEngine engine, PreviousRuns previousRuns, Runnable exit) {
        watch.afterEachRound(new LastResort(watch, engine, previousRuns, exit)::judge);
    }

    private synchronized void judge() {
        Duration now = RunningTime.since(origin);
        RuntimeState state = engine.view().state();
        warnOfAnEndlessStart();
        if (!watch.isSettled() || (state != RuntimeState.STARTED && state != RuntimeState.FAILED)) {
            countsSince = null;
            watch.reported().forEach(entry -> entry.lastResortAt(null));
            return;
        }
        countsSince = requireNonNullElse(countsSince, now);
        Map<String, WatchedWork> entries = new HashMap<>();
        watch.reported().stream()
                .filter(entry -> entry.patience().lastResort())
                .forEach(entry -> entries.put(entry.id(), entry));
        List<LastResortRule.Countdown> countdowns = rule.judge(
                now,
                Collections.min(List.of(now.minus(countsSince), watch.liveFor())),
                entries.values().stream().map(LastResort::sightingOf).toList());
        Map<String, WatchedWork> unaffected = new HashMap<>(entries);
        countdowns.forEach(countdown -> announce(requireNonNull(unaffected.remove(countdown.work())), countdown));
        unaffected.values().forEach(entry -> entry.lastResortAt(null));
        follow(countdowns.stream().filter(LastResortRule.Countdown::isOver).toList(), entries);
    }

    private synchronized void warnOfAnEndlessStart() {
        boolean endless =
                !watch.isSettled() && watch.liveFor().compareTo(watch.settings().slowAfter()) > 0;
        if (endless != warned) {
            warned = endless;
            watch.warn("last resort", endless ? List.of(NEVER_READY) : List.of());
        }
    }

    private synchronized void follow(List<LastResortRule.Countdown> over, Map<String, WatchedWork> entries) {
        String called = calledFor;
        if (called != null
                && (exits
                        || over.stream().anyMatch(countdown -> countdown.work().equals(called)))) {
            return;
        }
        if (!over.isEmpty()) {
            LastResortRule.Countdown first = over.get(0);
            engine.lastResort(callFor(requireNonNull(entries.get(first.work())), first));
            if (exits) {
                // Not a daemon, so that the JVM cannot end with another code first.
                Thread closing = TimerThread.daemon("engine-last-resort", exit);
                closing.setDaemon(false);
                closing.start();
                logAside(
                        Level.WARN,
                        "The application is closing. If the hung work holds that up, the JVM is halted in "
                                + Text.duration(engine.shutdownBudget().plus(ApplicationExit.LAST_STEPS)));
            }
            calledFor = first.work();
        } else if (calledFor != null) {
            engine.lastResort(null);
            calledFor = null;
            logAside(Level.INFO, "Work '" + called + "' has recovered, so the last resort is withdrawn");
        }
    }

    private void announce(WatchedWork entry, LastResortRule.Countdown countdown) {
        Instant due = Instant.now().plus(countdown.left()).truncatedTo(ChronoUnit.MILLIS);
        Instant shown = entry.lastResortAt();
        // Each reading arrives at a slightly different time, which is no news.
        if (shown == null || Duration.between(shown, due).abs().toSeconds() >= 1) {
            entry.lastResortAt(due);
        }
        if (shown == null && !countdown.isOver()) {
            logAside(
                    Level.WARN,
                    "Unless work '" + entry.id() + "' recovers, the last resort asks for a new process at " + due
                            + ". That is its setting plus up to half at random, doubled for each previous run that ended this way. To leave the work out, set "
                            + WorkReport.keyOf("engine.watch.work", entry.id())
                            + ".last-resort=false");
        }
    }

    // The hang may be in the logger itself, as on a full pipe, and must not stop the judging.
    private static void logAside(Level level, String line) {
        Runnable write = () -> log.atLevel(level).log("{}", Text.oneLine(line));
        try {
            TimerThread.daemon("engine-last-resort-log", write).start();
        } catch (OutOfMemoryError noThread) {
            write.run();
        }
    }

    private LastResortCall callFor(WatchedWork entry, LastResortRule.Countdown countdown) {
        WatchedWork.Status status = entry.status();
        Hang hang = countdown.hung() ? status.hangs().longest() : null;
        Whereabouts where = hang != null ? hang.where() : status.where();
        String lasted = Finding.span(countdown.lasted());
        String trouble = hang != null
                ? "has hung for " + lasted + ", " + hang.where().waitingFor().inWords()
                : "has been " + (entry.custody() == Custody.STUCK ? "stuck" : "dead") + " for " + lasted;
        String detail = status.message()
                + (where == null || where.waitingAt() == null ? "" : ". It waits at " + where.waitingAt());
        return new LastResortCall(
                entry.id(),
                entry.kind(),
                "The last resort asked for a new process, because work '" + entry.id() + "' " + trouble,
                Text.message(detail),
                where != null ? where.forLog() : status.cause(),
                !exits);
    }

    private static LastResortRule.Sighting sightingOf(WatchedWork entry) {
        WatchedWork.Status status = entry.status();
        Hang hang = status.hangs().longest();
        return new LastResortRule.Sighting(
                entry.id(),
                status.state(),
                entry.custody(),
                hang == null ? null : hang.lasted(),
                entry.work() instanceof JvmWork ? status.cause() : null);
    }
}
