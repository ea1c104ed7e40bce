package dev.engineruntime.internal.engine;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.health.HealthWatch;
import dev.engineruntime.internal.host.Command;
import dev.engineruntime.internal.host.HookObserver;
import dev.engineruntime.internal.lifecycle.CountingGate;
import dev.engineruntime.internal.lifecycle.RuntimeLifecycle;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Workers;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.RuntimeFacts;
import dev.engineruntime.internal.model.Topology;
import dev.engineruntime.internal.report.Board;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.report.Journal;
import dev.engineruntime.internal.report.Notice;
import dev.engineruntime.internal.report.Probes;
import dev.engineruntime.internal.run.Kernel;
import dev.engineruntime.internal.run.Reply;
import dev.engineruntime.internal.run.Runs;
import dev.engineruntime.internal.supervision.Doubts;
import dev.engineruntime.internal.supervision.DynamicModules;
import dev.engineruntime.internal.supervision.Losses;
import dev.engineruntime.internal.supervision.ModuleCommands;
import dev.engineruntime.internal.supervision.Planner;
import dev.engineruntime.internal.supervision.Restarts;
import dev.engineruntime.internal.supervision.ScopeRules;
import dev.engineruntime.internal.supervision.Streaks;
import dev.engineruntime.internal.supervision.Supervisor;
import dev.engineruntime.internal.text.Text;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The deciding side of a runtime: its parts, wired together, behind commands that do not block. */
public final class Decider {

    private final Kernel kernel;
    private final CountingGate gate;
    private final Runs runs;
    private final RuntimeLifecycle lifecycle;
    private final ModuleCommands modules;
    private final DynamicModules dynamic;
    private final List<String> warnings = new CopyOnWriteArrayList<>();

    public Decider(
            EngineSettings settings,
            EngineClock clock,
            DecisionLoop loop,
            Workers workers,
            HookObserver observer,
            Consumer<FailureRecord> owner) {
        RuntimeFacts facts = new RuntimeFacts();
        Board board = new Board(facts, settings.policy());
        Journal journal = new Journal(loop, workers, settings.storyCapacity());
        kernel = new Kernel(settings, clock, loop, workers, observer, new Topology(settings), facts, board, journal);
        gate = new CountingGate(settings.refuseRequests());

        Restarts restarts = new Restarts(kernel, this::runs);
        Planner planner = new Planner(kernel, restarts);
        Streaks streaks = new Streaks(kernel);
        Losses losses = new Losses(this::lifecycle);
        HealthWatch health = new HealthWatch(kernel, this::runs, streaks::steadinessChanged);
        runs = new Runs(kernel, new Supervisor(kernel, restarts, streaks, planner, losses, this::lifecycle), health);
        lifecycle = new RuntimeLifecycle(kernel, runs, restarts, losses, gate, owner);
        modules = new ModuleCommands(kernel, restarts, planner, losses);
        dynamic = new DynamicModules(kernel, restarts, planner, losses, health::forget);

        loop.publishWith(() -> {
            board.publish();
            journal.publish();
            workers.keepJvmAlive(facts.busy || board.hasBusyModules());
        });
    }

    public Kernel kernel() {
        return kernel;
    }

    public CountingGate gate() {
        return gate;
    }

    public RuntimeLifecycle lifecycle() {
        return lifecycle;
    }

    public DynamicModules dynamic() {
        return dynamic;
    }

    public List<String> warnings() {
        return warnings;
    }

    public Probes probes() {
        return new Probes(
                kernel.board().runtime(),
                kernel.settings().liveWhenFailed(),
                kernel.loop().read());
    }

    /** Makes a decision of the command. What that throws is its answer. */
    public Reply submit(Consumer<Reply> command) {
        Reply reply = new Reply(kernel.loop());
        kernel.loop().post(() -> {
            try {
                command.accept(reply);
            } catch (RuntimeException refusal) {
                reply.fail(refusal);
            }
        });
        return reply;
    }

    public Reply submit(Command command) {
        return submit(reply -> recordAndRun(command, reply));
    }

    public Reply install(List<ModuleDefinition> definitions, List<String> moreWarnings) {
        return submit(reply -> {
            Topology topology = kernel.topology();
            topology.addAll(definitions);
            ScopeRules.enforce(topology.roles());
            topology.roles().forEach(kernel.board()::add);
            warnings.addAll(moreWarnings);
            warnings.addAll(Doubts.about(topology));
            if (definitions.isEmpty()) {
                gate.open();
            }
            reply.done();
        });
    }

    private void recordAndRun(Command command, Reply reply) {
        String id = command.moduleId();
        if (id != null && kernel.topology().find(id).isEmpty()) {
            throw ModuleCommands.unknown(id, kernel.topology().ids());
        }
        describe(command, kernel.journal().note(EventType.COMMAND, id, "Asked to " + subject(command)));
        try {
            if (id == null) {
                runOnRuntime(command.action(), reply);
            } else {
                runOnModule(command.action(), id, reply);
            }
        } catch (CommandRefusedException refused) {
            String code = refused.reason().code();
            describe(
                    command,
                    kernel.journal()
                            .note(EventType.COMMAND_REFUSED, id, "Refused to " + subject(command) + " (" + code + ")")
                            .field("refusal", code));
            throw refused;
        }
    }

    private void runOnRuntime(Command.Action action, Reply reply) {
        switch (action) {
            case START -> lifecycle.start(reply);
            case STOP -> lifecycle.stop(reply);
            case RESTART -> lifecycle.restart(reply);
            case QUARANTINE, RESET -> throw new IllegalArgumentException(action + " needs a module");
        }
    }

    private void runOnModule(Command.Action action, String id, Reply reply) {
        switch (action) {
            case START -> modules.start(id, reply);
            case STOP -> modules.stop(id, reply);
            case RESTART -> modules.restart(id, reply);
            case QUARANTINE -> modules.quarantine(id, reply);
            case RESET -> modules.reset(id, reply);
        }
    }

    private static void describe(Command command, Notice notice) {
        String principal = command.principal();
        String by = Stream.of(principal == null ? null : "by " + principal, command.reason())
                .filter(Objects::nonNull)
                .collect(Collectors.joining(": "));
        notice.field("command", Text.kebab(command.action()))
                .privateField("principal", principal)
                .privateField("reason", command.reason())
                .detail(by.isEmpty() ? null : by);
    }

    private static String subject(Command command) {
        String id = command.moduleId();
        return Text.kebab(command.action()) + (id == null ? " the runtime" : " module '" + id + "'");
    }

    private Runs runs() {
        return runs;
    }
}
