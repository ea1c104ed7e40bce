package dev.engineruntime.spring.internal.story;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.Escalation;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.EngineView;
import dev.engineruntime.internal.host.EventView;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.LastResortCall;
import dev.engineruntime.internal.host.ModuleView;
import dev.engineruntime.internal.text.Json;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import org.jspecify.annotations.Nullable;

/** What there is to record of this process. It touches no disk, so whoever tells it something never waits for one. */
final class CurrentProcess {

    private final HostedEngine engine;

    @GuardedBy("this")
    private final Queue<EventView> unwritten = new ArrayBlockingQueue<>(StoryFile.EVENTS_KEPT);
    /** The modules whose streaks may still last, the latest to fail last. */
    @GuardedBy("this")
    private final Set<String> failing = new LinkedHashSet<>();

    @GuardedBy("this")
    private @Nullable String runtimeFailed;

    @GuardedBy("this")
    private @Nullable String shutDown;

    @GuardedBy("this")
    private @Nullable String breakdown;

    @GuardedBy("this")
    private @Nullable String applicationFailed;

    @GuardedBy("this")
    private @Nullable LastResortCall lastResort;

    /** The failure behind {@link #runtimeFailed}, which the engine forgets if its stop then fails too. */
    @GuardedBy("this")
    private @Nullable EngineFailure firstCause;

    /** What the drain did not wait for any longer. */
    @GuardedBy("this")
    private final Set<String> givenUp = new LinkedHashSet<>();

    CurrentProcess(HostedEngine engine) {
        this.engine = engine;
    }

    synchronized void happened(EventView event) {
        while (!unwritten.offer(event)) {
            unwritten.remove();
        }
        String module = event.moduleId();
        switch (event.type()) {
            case "runtime_failed" -> runtimeFailed(event);
            case "runtime_started", "runtime_recovered" -> {
                runtimeFailed = null;
                firstCause = null;
                givenUp.clear();
            }
            case "drain_timed_out" -> givenUp.add(event.summary());
            case "module_failed" -> {
                failing.remove(module);
                failing.add(module);
            }
            case "streak_reset", "module_removed" -> failing.remove(module);
            case "escalated" -> {
                if (Escalation.SHUTDOWN
                        .toString()
                        .equals(String.valueOf(event.fields().get("escalation")))) {
                    shutDown = "It shut itself down, because module '" + module + "' escalated";
                }
            }
            default -> {}
        }
    }

    /** Takes an empty text when a stall is over. */
    synchronized void breakdownChanged(String reason) {
        // A shutdown that breaks down is not why there was one.
        boolean secondary =
                breakdown == null && runtimeFailed != null && engine.view().isClosed();
        breakdown = reason.isEmpty() || secondary ? null : reason;
    }

    /** Takes {@code null} when the call is withdrawn. */
    synchronized void lastResortChanged(@Nullable LastResortCall call) {
        lastResort = call;
    }

    /** Keeps the first report of a failed start, unless a later one comes with the exception. */
    synchronized void applicationFailed(@Nullable Throwable cause) {
        if (cause != null || applicationFailed == null) {
            applicationFailed = "The application failed to start"
                    + (cause == null ? "" : ", with a " + cause.getClass().getName());
        }
    }

    /** The newest events since the last call. */
    synchronized List<EventView> takeEvents() {
        List<EventView> events = new ArrayList<>(unwritten);
        unwritten.clear();
        return events;
    }

    synchronized ProcessState state(boolean closed, MemoryUse container) {
        EngineView view = engine.view();
        EngineFailure failure = firstCause != null
                ? firstCause
                : view.lastFailure() != null ? view.lastFailure() : latestOfAStreak(view);
        ModuleView module = failure == null ? null : view.find(failure.moduleId());
        return new ProcessState(
                Instant.now(),
                closed ? ProcessState.Stage.CLOSED : stageOf(view),
                whyFailed(),
                givenUp.isEmpty() ? null : String.join(". ", givenUp),
                failure == null ? StoredFields.NONE : describe(failure),
                module == null ? 0 : module.consecutiveFailures(),
                MemoryUse.ofHeap(),
                container,
                lastResort == null
                        ? StoredFields.NONE
                        : new StoredFields(Json.object()
                                .put("work", lastResort.work())
                                .put("detail", lastResort.detail())
                                .map()));
    }

    // What goes wrong in the shutdown is seldom why there was one.
    private synchronized void runtimeFailed(EventView event) {
        if (runtimeFailed == null || event.fields().get("phase") != EngineFailure.Phase.STOP) {
            runtimeFailed = event.summary();
            firstCause = engine.view().lastFailure();
        }
    }

    private synchronized @Nullable String whyFailed() {
        if (lastResort != null) {
            return lastResort.summary();
        }
        if (shutDown != null || breakdown != null) {
            return shutDown != null ? shutDown : breakdown;
        }
        return runtimeFailed != null ? runtimeFailed : applicationFailed;
    }

    private synchronized @Nullable EngineFailure latestOfAStreak(EngineView view) {
        EngineFailure latest = null;
        for (Iterator<String> ids = failing.iterator(); ids.hasNext(); ) {
            ModuleView module = view.find(ids.next());
            if (module == null || module.consecutiveFailures() == 0) {
                ids.remove();
            } else {
                latest = module.lastFailure();
            }
        }
        return latest;
    }

    private static ProcessState.Stage stageOf(EngineView view) {
        if (view.isClosed() || view.state() == RuntimeState.STOPPING) {
            return ProcessState.Stage.STOPPING;
        }
        return switch (view.state()) {
            case CREATED, INITIALIZING, INITIALIZED, STARTING -> ProcessState.Stage.STARTING;
            default -> ProcessState.Stage.RUNNING;
        };
    }

    private static StoredFields describe(EngineFailure failure) {
        return new StoredFields(Json.object()
                .put("phase", failure.phase())
                .put("kind", failure.kind())
                .put("moduleId", failure.moduleId())
                .put("moduleVersion", failure.moduleVersion())
                .put("exceptionType", failure.exceptionType())
                .put("message", failure.message())
                .put("occurredAt", failure.occurredAt())
                .map());
    }
}
