package dev.engineruntime.internal.engine;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.EngineConfigurationException;
import dev.engineruntime.internal.activation.Activations;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.activation.Reply;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.health.HealthMonitor;
import dev.engineruntime.internal.host.Command;
import dev.engineruntime.internal.lifecycle.CountingGate;
import dev.engineruntime.internal.lifecycle.Participants;
import dev.engineruntime.internal.lifecycle.RuntimeLifecycle;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Topology;
import dev.engineruntime.internal.report.EventDraft;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.supervision.DynamicModules;
import dev.engineruntime.internal.supervision.LostModules;
import dev.engineruntime.internal.supervision.ModuleCommands;
import dev.engineruntime.internal.supervision.RestartPlanner;
import dev.engineruntime.internal.supervision.Restarts;
import dev.engineruntime.internal.supervision.ScopeRules;
import dev.engineruntime.internal.supervision.SettingWarnings;
import dev.engineruntime.internal.supervision.Streaks;
import dev.engineruntime.internal.supervision.Supervisor;
import dev.engineruntime.internal.text.Text;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Wires the parts of a runtime together, and submits commands to its loop without waiting for them. */
public final class Commands {

    private final Kernel kernel;
    private final CountingGate gate;
    private final Participants participants;
    private final ScopeRules scopeRules = new ScopeRules();
    private final Activations activations;
    private final RuntimeLifecycle lifecycle;
    private final ModuleCommands modules;
    private final DynamicModules dynamic;
    private volatile List<String> warnings = List.of();

    /** The given {@code owner} carries out a {@code shutdown} escalation. */
    public Commands(Kernel kernel, Consumer<FailureRecord> owner) {
        this.kernel = kernel;
        gate = new CountingGate(kernel.settings().refuseRequests());
        participants = new Participants(kernel);
        Restarts restarts = new Restarts(kernel, this::activations);
        RestartPlanner planner = new RestartPlanner(kernel, restarts);
        Streaks streaks = new Streaks(kernel);
        LostModules lostModules = new LostModules(this::lifecycle);
        HealthMonitor health = new HealthMonitor(kernel, this::activations, streaks::healthChanged);
        activations = new Activations(
                kernel, new Supervisor(kernel, restarts, streaks, planner, lostModules, this::lifecycle), health);
        lifecycle = new RuntimeLifecycle(kernel, activations, restarts, lostModules, gate, participants, owner);
        modules = new ModuleCommands(kernel, restarts, planner, lostModules);
        dynamic = new DynamicModules(kernel, restarts, planner, lostModules, scopeRules, health::forget);
        kernel.loop().publishWith(kernel::publish);
    }

    public CountingGate gate() {
        return gate;
    }

    public Participants participants() {
        return participants;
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

    /** Runs the command as a decision. A refusal that it throws goes into the reply, and any other exception breaks the engine. */
    public Reply submit(Consumer<Reply> command) {
        Reply reply = new Reply(kernel.loop());
        AtomicBoolean wanted = new AtomicBoolean(true);
        try {
            kernel.loop().post(() -> {
                try {
                    if (wanted.get()) {
                        command.accept(reply);
                    }
                } catch (CommandRefusedException | EngineConfigurationException refusal) {
                    reply.fail(refusal);
                }
            });
        } catch (OutOfMemoryError noThread) {
            // A command that has thrown must not take effect once the loop has its thread.
            wanted.set(false);
            throw noThread;
        }
        return reply;
    }

    public Reply submit(Command command) {
        return submit(command, null);
    }

    /** Records and runs the command, or records its refusal if the module has raised an objection. */
    Reply submit(Command command, @Nullable CommandRefusedException objection) {
        return submit(reply -> recordAndRun(command, objection, reply));
    }

    void noteRefusal(Command command, CommandRefusedException refused) {
        String code = refused.reason().code();
        describe(
                command,
                kernel.journal()
                        .note(
                                EventType.COMMAND_REFUSED,
                                command.moduleId(),
                                "Refused to " + subject(command) + " (" + code + ")")
                        .field("refusal", code));
    }

    public Reply install(List<ModuleDefinition> definitions, List<String> hostWarnings) {
        return submit(reply -> {
            Topology topology = kernel.topology();
            topology.addAll(definitions);
            for (Role role : topology.roles()) {
                scopeRules.add(role);
            }
            warnings = Stream.concat(hostWarnings.stream(), SettingWarnings.about(topology).stream())
                    .toList();
            if (definitions.isEmpty()) {
                gate.open();
            }
            reply.done();
        });
    }

    private void recordAndRun(Command command, @Nullable CommandRefusedException objection, Reply reply) {
        String id = command.moduleId();
        if (id != null && kernel.topology().find(id).isEmpty()) {
            throw ModuleCommands.unknown(id, kernel.topology().ids());
        }
        describe(command, kernel.journal().note(EventType.COMMAND, id, "Asked to " + subject(command)));
        try {
            if (objection != null) {
                throw objection;
            } else if (id == null) {
                runOnRuntime(command.action(), reply);
            } else {
                runOnModule(command.action(), id, reply);
            }
        } catch (CommandRefusedException refused) {
            noteRefusal(command, refused);
            throw refused;
        }
    }

    private void runOnRuntime(Command.Action action, Reply reply) {
        switch (action) {
            case START -> lifecycle.start(reply);
            case STOP -> lifecycle.stop(reply);
            case RESTART -> lifecycle.restart(reply);
            case QUARANTINE, RESET, TRIGGER -> throw new IllegalArgumentException(action + " needs a module");
        }
    }

    private void runOnModule(Command.Action action, String id, Reply reply) {
        switch (action) {
            case START -> modules.start(id, reply);
            case STOP -> modules.stop(id, reply);
            case RESTART -> modules.restart(id, reply);
            case QUARANTINE -> modules.quarantine(id, reply);
            case RESET -> modules.reset(id, reply);
            case TRIGGER -> modules.permitTrigger(id, reply);
        }
    }

    private static void describe(Command command, EventDraft notice) {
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

    private Activations activations() {
        return activations;
    }
}
