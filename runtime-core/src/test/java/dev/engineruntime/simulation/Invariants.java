package dev.engineruntime.simulation;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.ModuleState;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.activation.ActivationContext;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.model.MemberCondition;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.Event;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.report.ModuleSnapshot;
import dev.engineruntime.internal.report.Probes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** What must always hold, judged from hook calls, events and snapshots alone. */
final class Invariants {

    private static final Set<EventType> INCIDENTS =
            EnumSet.of(EventType.MODULE_FAILED, EventType.MODULE_COMPLETED, EventType.MODULE_STUCK);

    /** The modules whose stop hook has begun, in that order. */
    final List<String> stopsCalled = new ArrayList<>();

    private final Simulated engine;
    private final World world;
    private final Map<String, CheckCall> attempts = new HashMap<>();
    private final Map<String, Life> lives = new HashMap<>();
    private final RestartLimits limits;
    private final Set<String> upWithinStep = new HashSet<>();
    private final Set<String> stuckWithinStep = new HashSet<>();
    private final Set<EngineModule> open = new HashSet<>();
    private final List<String> violations = new ArrayList<>();
    private Map<String, ModuleSnapshot> before = Map.of();
    private boolean wasStopping;
    private boolean timePassed;

    private long incidents;

    Invariants(Simulated engine, World world) {
        this.engine = engine;
        this.world = world;
        this.limits = new RestartLimits(engine, world);
    }

    static void require(boolean holds, String rule) {
        if (!holds) {
            throw new AssertionError("Broken: " + rule);
        }
    }

    // These run inside hooks, where a thrown error would be taken for the module's.
    void made(EngineModule instance) {
        open.add(instance);
    }

    void used(EngineModule instance) {
        if (!open.contains(instance)) {
            violations.add("no instance is used after it was closed");
        }
    }

    void closed(EngineModule instance) {
        used(instance);
        open.remove(instance);
    }

    void startBegins(ModuleContext context) {
        CheckCall earlier = attempts.put(context.id(), new CheckCall(context));
        if (earlier != null && earlier.jobs.stream().anyMatch(world.running::containsKey)) {
            violations.add("never two live runs of " + context.id());
        }
        if (earlier != null && earlier.stops == 0) {
            violations.add("each start attempt of " + context.id() + " gets its stop");
        }
        taskBegins(context);
    }

    void taskBegins(ModuleContext context) {
        CheckCall attempt = attempts.get(context.id());
        if (attempt.context != context) {
            violations.add("no task of an earlier run of " + context.id() + " begins");
        }
        attempt.jobs.add(Job.current());
    }

    void stopBegins(ModuleContext context) {
        stopsCalled.add(context.id());
        taskBegins(context);
        boolean retry = ((ActivationContext) context).isRuntimeStopping();
        if (attempts.get(context.id()).stops++ > 0 && !retry) {
            violations.add("only the runtime's stop calls the hook of " + context.id() + " again");
        }
    }

    List<String> modulesOwedAStop() {
        return attempts.keySet().stream()
                .filter(id -> attempts.get(id).stops == 0)
                .toList();
    }

    void checkHooks() {
        require(violations.isEmpty(), violations.toString());
    }

    /** Follows one decision. */
    void check(List<Event> events, boolean timersWereDue) {
        checkHooks();
        // Timers that are due together are decided in one step, so what held between two of them cannot be seen.
        timePassed = timersWereDue;
        Map<String, ModuleSnapshot> now = new HashMap<>();
        engine.modules().forEach(module -> now.put(module.id(), module));
        upWithinStep.clear();
        limits.stepBegins();
        stuckWithinStep.clear();
        incidents = events.stream()
                .filter(event -> INCIDENTS.contains(event.kind()))
                .count();
        if (timePassed || events.stream().anyMatch(event -> event.kind() == EventType.MODULE_COMPLETED)) {
            before.values().stream()
                    .filter(module -> module.ready() || module.state() == ModuleState.RUNNING)
                    .forEach(module -> upWithinStep.add(module.id()));
        }
        for (int i = 0; i < events.size(); i++) {
            boolean refused = i + 1 < events.size() && events.get(i + 1).kind() == EventType.COMMAND_REFUSED;
            if (!refused) {
                follow(events.get(i), now);
            }
        }
        boolean stopping = engine.probes().runtime().state() == RuntimeState.STOPPING;
        for (ModuleSnapshot module : now.values()) {
            checkModule(module, now.values(), stopping);
        }
        checkProbes(now.values());
        before = now;
        wasStopping = stopping;
    }

    /** A removal that finds the module stuck leaves it stopped. */
    void removalAskedFor(String id) {
        life(id).mayStayDown = true;
    }

    void checkAfterCalm() {
        Recovery.check(engine, id -> life(id).keptDown || life(id).mayStayDown);
    }

    void checkAtTheEnd() {
        require(open.isEmpty(), "every instance that the runtime made is closed");
        attempts.forEach((id, attempt) -> require(attempt.stops > 0, "each start attempt of " + id + " gets its stop"));
    }

    private void follow(Event event, Map<String, ModuleSnapshot> now) {
        String id = event.moduleId();
        // A module can be removed in the step of its last event.
        ModuleSnapshot module = id == null ? null : now.getOrDefault(id, before.get(id));
        switch (event.kind()) {
            case COMMAND ->
                now.values().stream()
                        .filter(target ->
                                target.id().equals(id) || target.role().id().equals(id))
                        .forEach(target ->
                                commanded(target, (String) event.fields().get("command")));
            case RUNTIME_STOPPING -> {
                lives.values().forEach(life -> life.notBefore = 0);
                limits.pardonAll();
            }
            case ESCALATED -> limits.pardonAll();
            case MODULE_ADDED -> life(id).mayStayDown = false;
            case MODULE_REMOVED -> {
                lives.remove(id);
                limits.pardon(id);
            }
            case STREAK_RESET -> limits.endStreak(module.role().id());

            case MODULE_STARTED -> upWithinStep.add(id);
            case MODULE_FAILED -> checkStartTimeout(event);
            case MODULE_STUCK -> stuck(event);
            case RESTART_PLAN -> planned(event, module);
            default -> {}
        }
    }

    private void checkStartTimeout(Event event) {
        require(
                !event.message().contains("did not return")
                        || world.gotThreadAt.entrySet().stream()
                                .anyMatch(job -> event.moduleId()
                                                .equals(job.getKey().moduleId())
                                        && world.nanoTime() - job.getValue() >= Blueprint.START_TIMEOUT.toNanos()),
                "a start times out only while a hook has had a thread for its whole timeout");
    }

    private void stuck(Event event) {
        stuckWithinStep.add(event.moduleId());
        require(
                event.message().contains("it got no thread")
                        || world.unfinished().stream()
                                .anyMatch(job -> event.moduleId().equals(job.moduleId())),
                "a result that is queued beats the stop timeout");
    }

    private void commanded(ModuleSnapshot module, String command) {
        Life life = life(module.id());
        boolean always = module.role().settings().restart() == RestartPolicy.ALWAYS;
        life.keptDown = command.equals("quarantine") || (command.equals("stop") && (!always || life.keptDown));
        life.notBefore = 0;
        limits.endStreak(module.role().id());
        if (command.equals("reset")) {
            limits.pardon(module.role().id());
            limits.refillGroupBudgets();
        }
    }

    private void planned(Event event, ModuleSnapshot module) {
        Duration delay = (Duration) event.fields().get("delay");
        life(module.id()).notBefore = world.nanoTime() + delay.toNanos();
        if (event.summary().startsWith("Replacing")) {
            limits.pardon(module.id());
        }
        ModuleSnapshot was = before.get(module.id());
        boolean charged = event.summary().contains(" after ")
                && was != null
                && module.consecutiveFailures() > was.consecutiveFailures();
        if (charged) {
            limits.charged(module, delay);
        }
    }

    private void checkModule(ModuleSnapshot module, Collection<ModuleSnapshot> all, boolean stopping) {
        String id = module.id();
        Life life = life(id);
        ModuleSnapshot was = before.get(id);
        boolean up = module.state() == ModuleState.STARTING || module.state() == ModuleState.RUNNING;
        require(!up || !life.keptDown, "what an operator stopped stays down: " + id);
        if (module.state() == ModuleState.STARTING && (was == null || was.state() != ModuleState.STARTING)) {
            require(
                    world.nanoTime() >= life.notBefore
                            || module.restartCount() == (was == null ? 0 : was.restartCount()),
                    "no restart of " + id + " comes early");
            require(!(stopping && wasStopping), "nothing starts while the runtime stops: " + id);
            for (String dependency : module.role().settings().dependsOn()) {
                require(
                        all.stream()
                                .anyMatch(other -> other.role().id().equals(dependency)
                                        && (upWithinStep.contains(other.id())
                                                || other.ready()
                                                || other.state() == ModuleState.RUNNING)),
                        id + " starts after " + dependency);
            }
        }
        CheckCall attempt = attempts.get(id);
        if (attempt != null && attempt.context.isStopping() && !attempt.seenStopping) {
            attempt.seenStopping = true;
            checkStopOrder(module, all, ((ActivationContext) attempt.context).isRuntimeStopping());
        }
    }

    private void checkStopOrder(ModuleSnapshot module, Collection<ModuleSnapshot> all, boolean byRuntime) {
        for (ModuleSnapshot other : all) {

            ModuleSnapshot was = before.get(other.id());
            // A module that crashes while the runtime stops is cleaned up at once, as it is at any other time.
            boolean late = (timePassed || incidents > 1 || (wasStopping && !byRuntime))
                    && (was == null || was.state() != ModuleState.STOPPING);
            boolean unfinished =
                    (other.state() == ModuleState.STOPPING && !late && !stuckWithinStep.contains(other.id()))
                            || (byRuntime && other.state() == ModuleState.RUNNING);
            require(
                    !unfinished
                            || !other.role()
                                    .settings()
                                    .dependsOn()
                                    .contains(module.role().id()),
                    module.id() + " stops after " + other.id());
        }
    }

    private void checkProbes(Collection<ModuleSnapshot> modules) {
        Probes probes = engine.probes();
        RuntimeState state = probes.runtime().state();
        Map<String, List<ModuleSnapshot>> required = modules.stream()
                .filter(ModuleSnapshot::required)
                .collect(Collectors.groupingBy(module -> module.role().id()));
        modules.forEach(module -> checkState(module, state));
        boolean allReady = required.values().stream()
                .filter(role -> role.get(0).role().settings().affectsReadiness())
                .allMatch(role -> role.stream().anyMatch(ModuleSnapshot::ready));
        require(
                probes.ready() == (state == RuntimeState.STARTED && allReady && !probes.isWarmingUp()),
                "readiness agrees with the states");
        boolean lost = required.values().stream()
                .anyMatch(role -> role.stream()
                        .allMatch(member -> member.givenUp()
                                && member.state() != ModuleState.STOPPING
                                && member.state() != ModuleState.QUARANTINED));
        require(!lost || state != RuntimeState.STARTED, "a runtime that has lost a required module is not STARTED");
        require(
                probes.live() || state == RuntimeState.FAILED || state == RuntimeState.STOPPING,
                "only a failed or stopping runtime is dead");
        require(
                state != RuntimeState.FAILED || probes.runtime().captured() || !probes.live(),
                "a failure that was not captured ends liveness");
    }

    private void checkState(ModuleSnapshot module, RuntimeState state) {
        boolean serving = module.state() == ModuleState.RUNNING;
        boolean unavailable =
                module.health() != null && module.health().status().compareTo(ModuleHealth.Status.UNAVAILABLE) >= 0;
        require(
                module.ready()
                        ? serving || module.state() == ModuleState.COMPLETED || module.state() == ModuleState.STOPPING
                        : module.state() != ModuleState.COMPLETED && (!serving || unavailable),
                "the readiness of " + module + " agrees with its state");
        require(module.state() == engine.slot(module.id()).state(), "the snapshot of " + module + " is current");
        Role role = engine.slot(module.id()).role();
        require(
                module.consecutiveFailures() == role.streak()
                        && Objects.equals(module.firstFailure(), role.firstFailure()),
                "the snapshot of " + module + " shows its role's streak");
        require(
                role.hasMember(MemberCondition.UP) == role.members().stream().anyMatch(Slot::isUp)
                        && role.hasMember(MemberCondition.STOPPING)
                                == role.members().stream().anyMatch(Slot::isStopping),
                "the tallies of " + module + " are current");
        require(
                state != RuntimeState.STOPPED || !(serving || module.state() == ModuleState.CRASH_LOOP_BACKOFF),
                "a stopped runtime has no " + module);
    }

    private Life life(String id) {
        return lives.computeIfAbsent(id, unused -> new Life());
    }

    private static final class Life {
        private boolean keptDown;
        private boolean mayStayDown;
        private long notBefore;
    }

    private static final class CheckCall {
        private final ModuleContext context;
        private final List<Job> jobs = new ArrayList<>();
        private int stops;
        private boolean seenStopping;

        CheckCall(ModuleContext context) {
            this.context = context;
        }
    }
}
