package dev.engineruntime.spring.internal.story;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.Escalation;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.EngineView;
import dev.engineruntime.internal.host.EventView;
import dev.engineruntime.internal.host.HostedEngine;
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

/** What there is to record of this run. It touches no disk, so whoever tells it something never waits for one. */
final class PresentRun {

    private final HostedEngine engine;
    private final Queue<EventView> unwritten = new ArrayBlockingQueue<>(RunFile.EVENTS_KEPT);
    /** The modules whose streaks may still last, the latest to fail last. */
    private final Set<String> failing = new LinkedHashSet<>();

    private @Nullable String runtimeFailed;
    private @Nullable String shutDown;
    private @Nullable String breakdown;
    private @Nullable String applicationFailed;

    PresentRun(HostedEngine engine) {
        this.engine = engine;
    }

    synchronized void happened(EventView event) {
        while (!unwritten.offer(event)) {
            unwritten.remove();
        }
        String module = event.moduleId();
        switch (event.type()) {
            case "runtime_failed" -> runtimeFailed = event.summary();
            case "runtime_started", "runtime_recovered" -> runtimeFailed = null;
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
        breakdown = reason.isEmpty() ? null : reason;
    }

    /** The first word counts, unless a later one knows the exception. */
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

    synchronized RunState state(boolean closed, Memory container) {
        EngineView view = engine.view();
        EngineFailure failure = view.lastFailure() != null ? view.lastFailure() : latestOfAStreak(view);
        ModuleView module = failure == null ? null : view.find(failure.moduleId());
        return new RunState(
                Instant.now(),
                closed ? RunState.Stage.CLOSED : stageOf(view),
                whyFailed(),
                failure == null ? Fields.NONE : describe(failure),
                module == null ? 0 : module.consecutiveFailures(),
                Memory.ofHeap(),
                container);
    }

    private @Nullable String whyFailed() {
        if (shutDown != null || breakdown != null) {
            return shutDown != null ? shutDown : breakdown;
        }
        return runtimeFailed != null ? runtimeFailed : applicationFailed;
    }

    private @Nullable EngineFailure latestOfAStreak(EngineView view) {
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

    private static RunState.Stage stageOf(EngineView view) {
        if (view.isClosed() || view.state() == RuntimeState.STOPPING) {
            return RunState.Stage.STOPPING;
        }
        return switch (view.state()) {
            case CREATED, INITIALIZING, INITIALIZED, STARTING -> RunState.Stage.STARTING;
            default -> RunState.Stage.RUNNING;
        };
    }

    private static Fields describe(EngineFailure failure) {
        return new Fields(Json.object()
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
