package dev.engineruntime.internal.supervision;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.CommandRefusedException.Reason;
import dev.engineruntime.EngineConfigurationException;
import dev.engineruntime.RestartStrategy;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.activation.Reply;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.report.RestartRules;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** Adds modules to a running engine, removes them, and replaces those that were given up on. */
public final class DynamicModules {

    private final Kernel kernel;
    private final Restarts restarts;
    private final RestartPlanner planner;
    private final LostModules lostModules;
    private final ScopeRules scopeRules;
    private final Consumer<Slot> onRemoved;
    private int count;

    public DynamicModules(
            Kernel kernel,
            Restarts restarts,
            RestartPlanner planner,
            LostModules lostModules,
            ScopeRules scopeRules,
            Consumer<Slot> onRemoved) {
        this.scopeRules = scopeRules;
        this.kernel = kernel;
        this.restarts = restarts;
        this.planner = planner;
        this.lostModules = lostModules;
        this.onRemoved = onRemoved;
    }

    public void add(ModuleDefinition definition, Reply reply) {
        requireOpen();
        requireFree(definition.id());
        if (count >= kernel.settings().maxDynamicModules()) {
            throw new CommandRefusedException(
                    Reason.FULL, "The engine already has the " + count + " modules of engine.dynamic.max-modules.");
        }
        insert(definition, reply);
        count++;
    }

    /** Adds the module of adopted work, which needs no permission and takes none of the dynamic modules' places. */
    public void adopt(ModuleDefinition definition, Reply reply) {
        ModuleCommands.requireRunning(kernel.facts(), /* startsModules= */ true);
        requireFree(definition.id());
        insert(definition, new Reply(kernel.loop()));
        reply.done();
    }

    private void requireFree(String id) {
        if (!kernel.topology().find(id).isEmpty()) {
            throw new CommandRefusedException(Reason.DUPLICATE_ID, "There already is a module '" + id + "'.");
        }
    }

    private void insert(ModuleDefinition definition, Reply reply) {
        String id = definition.id();
        Role role = kernel.topology().add(definition);
        try {
            scopeRules.add(role);
            if (role.dependencies().stream()
                    .anyMatch(dependency -> dependency.members().get(0).isLeaving())) {
                throw new CommandRefusedException(
                        Reason.DEPENDENCY_DOWN, "A dependency of '" + id + "' is being removed.");
            }
        } catch (EngineConfigurationException | CommandRefusedException contradiction) {
            scopeRules.remove(role);
            kernel.topology().remove(role);
            throw contradiction;
        }
        kernel.journal().note(EventType.MODULE_ADDED, id, "Module '" + id + "' was added");
        restarts.restartNow(role.members(), reply);
    }

    public void remove(String id, Reply reply) {
        remove(id, ModuleKind.DYNAMIC, reply);
    }

    /** Refuses a module of any other kind. */
    public void remove(String id, ModuleKind kind, Reply reply) {
        List<Slot> found = kernel.topology().find(id);
        if (found.isEmpty()) {
            throw ModuleCommands.unknown(id);
        }
        Slot slot = found.get(0);
        if (slot.kind() != kind) {
            throw new CommandRefusedException(
                    Reason.NOT_DYNAMIC, "Module '" + id + "' was declared. Stop or quarantine it instead.");
        }
        if (!slot.role().dependents().isEmpty()) {
            List<String> dependents =
                    slot.role().dependents().stream().map(Role::id).toList();
            throw new CommandRefusedException(
                    Reason.HAS_DEPENDENTS, "Remove what depends on '" + id + "' first: " + Text.some(dependents) + ".");
        }
        if (kernel.facts().isClosed() || kernel.facts().state() == RuntimeState.STOPPING || slot.isLeaving()) {
            throw RestartRules.refusal(kernel.facts().isClosed() ? Reason.CLOSED : Reason.BUSY);
        }
        slot.beginLeaving();
        restarts.stop(found, () -> forget(slot, reply));
    }

    /** Callers may race: all but the first find the module already on its way. */
    public void provision(ModuleDefinition definition, Reply reply) {
        List<Slot> found = kernel.topology().find(definition.id());
        if (found.isEmpty()) {
            add(definition, new Reply(kernel.loop()));
        } else {
            requireOpen();
            replace(found.get(0), definition.source());
        }
        reply.done();
    }

    private void replace(Slot slot, ModuleSource source) {
        if (slot.kind() != ModuleKind.DYNAMIC || !slot.hold().isGivenUp() || slot.activation() != null) {
            return;
        }
        Role role = slot.role();
        role.forgetFailures();
        role.countReplacement();
        slot.instance().replaceFrom(source);
        slot.oweRestart();
        Duration left = planner.delay(role, role.replacements()).minus(kernel.since(role.gaveUpAt()));
        Duration delay = left.isNegative() ? Duration.ZERO : left;
        kernel.journal()
                .note(EventType.RESTART_PLAN, slot.id(), "Replacing " + slot.id() + " in " + Text.duration(delay))
                .field("strategy", RestartStrategy.ONE_FOR_ONE)
                .field("group", role.group().name())
                .field("scope", List.of(slot.id()))
                .field("delay", delay);
        restarts.restartAt(role.members(), kernel.loop().deadline(delay));
        lostModules.review(role);
    }

    private void forget(Slot slot, Reply reply) {
        if (slot.activation() != null) {
            slot.cancelLeaving();
            reply.fail(ModuleCommands.stuck(slot));
            return;
        }
        count -= slot.kind() == ModuleKind.DYNAMIC ? 1 : 0;
        kernel.topology().remove(slot.role());
        scopeRules.remove(slot.role());
        lostModules.forget(slot.role());
        onRemoved.accept(slot);
        kernel.journal().note(EventType.MODULE_REMOVED, slot.id(), "Module '" + slot.id() + "' was removed");
        reply.done();
    }

    private void requireOpen() {
        if (kernel.settings().maxDynamicModules() == 0) {
            throw new CommandRefusedException(
                    Reason.DYNAMIC_DISABLED, "Dynamic modules are off. Set engine.dynamic.enabled=true.");
        }
        // A module's own start may add others.
        if (kernel.facts().state() != RuntimeState.STARTING) {
            ModuleCommands.requireRunning(kernel.facts(), /* startsModules= */ true);
        }
    }
}
