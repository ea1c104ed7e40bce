package dev.engineruntime.internal.supervision;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.CommandRefusedException.Reason;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Hold;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.RuntimeFacts;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.report.RestartRules;
import dev.engineruntime.internal.run.Kernel;
import dev.engineruntime.internal.run.Reply;
import dev.engineruntime.internal.text.Spelling;
import dev.engineruntime.internal.text.Text;
import java.util.List;
import java.util.stream.Stream;

/** An operator's commands on one module or role. Each takes its modules out of any pending automatic restart. */
public final class ModuleCommands {

    private final Kernel kernel;
    private final Restarts restarts;
    private final Planner planner;
    private final Losses losses;

    public ModuleCommands(Kernel kernel, Restarts restarts, Planner planner, Losses losses) {
        this.kernel = kernel;
        this.restarts = restarts;
        this.planner = planner;
        this.losses = losses;
    }

    public static CommandRefusedException unknown(String id) {
        return unknown(id, Stream.empty());
    }

    /** Configuration ignores case and dashes in an id. A command does not, because tenants may differ by no more. */
    public static CommandRefusedException unknown(String id, Stream<String> known) {
        String shown = Text.cut(id);
        String relaxed = Spelling.relaxed(shown);
        String hint = known.filter(other -> Spelling.relaxed(other).equals(relaxed))
                .findFirst()
                .map(other -> " Its id is spelled '" + other + "'.")
                .orElse("");
        return new CommandRefusedException(
                Reason.UNKNOWN_MODULE, Text.oneLine("There is no module '" + shown + "'." + hint));
    }

    static void requireRunning(RuntimeFacts facts, boolean startsModules) {
        if (facts.closed || facts.busy) {
            throw RestartRules.refusal(facts.closed ? Reason.CLOSED : Reason.BUSY);
        }
        // After a failed start, starting the modules one by one would be a way around the restart rules.
        if (!facts.supervising || (startsModules && facts.captured)) {
            throw RestartRules.refusal(Reason.NOT_RUNNING);
        }
    }

    public void stop(String id, Reply reply) {
        List<Slot> targets = targets(id, false);
        Role role = targets.get(0).role;
        boolean always = role.settings.restart() == RestartPolicy.ALWAYS;
        List<Slot> returning = always ? targets.stream().filter(Slot::isActive).toList() : List.of();
        role.endStreak();
        kernel.board().changed(role);
        List<Slot> stopping = takeDown(targets);
        for (Slot slot : targets) {
            // Only a quarantine holds an "always" module down. One that was given up on stays as it is.
            if (slot.hold.isQuarantine()) {
                restarts.hold(slot, Hold.OPERATOR_QUARANTINED);
            } else if (!always || slot.isActive()) {
                restarts.hold(slot, Hold.OPERATOR_STOPPED);
            }
        }
        restarts.carryOut(stopping, returning, planner.backoff(role, 1), () -> answer(role, reply), () -> {});
    }

    public void quarantine(String id, Reply reply) {
        List<Slot> targets = targets(id, false);
        List<Slot> stopping = takeDown(targets);
        for (Slot slot : targets) {
            restarts.hold(slot, Hold.OPERATOR_QUARANTINED);
            kernel.journal()
                    .note(EventType.QUARANTINED, slot.id, "Module '" + slot.id + "' is quarantined by a command")
                    .quietIf(true);
        }
        restarts.stop(stopping, () -> answer(targets.get(0).role, reply));
    }

    public void start(String id, Reply reply) {
        List<Slot> targets = startable(id);
        bringUp(commanded(targets.stream().filter(ModuleCommands::isDown).toList()), reply);
    }

    public void restart(String id, Reply reply) {
        List<Slot> targets = startable(id);
        bringUp(Scopes.union(commanded(targets), takeDown(targets)), reply);
    }

    public void reset(String id, Reply reply) {
        List<Slot> targets = targets(id, true);
        targets.forEach(ModuleCommands::requireCurable);
        List<Slot> quarantinedWith = kernel.topology().slots().stream()
                .filter(slot ->
                        slot.quarantinedWith != null && targets.contains(slot.quarantinedWith) && !slot.isStuck())
                .toList();
        Role role = targets.get(0).role;
        if (role.verdict != Hold.NONE) {
            for (Group group = role.group; group != null; group = group.parent) {
                group.pardon();
            }
        }
        role.pardon();
        role.clearBlame();
        kernel.board().changed(role);
        commanded(targets.stream().filter(ModuleCommands::isDown).toList());
        bringUp(
                Scopes.union(targets, quarantinedWith).stream()
                        .filter(ModuleCommands::isDown)
                        .toList(),
                reply);
    }

    /** The modules to stop: the targets and, if their role goes down, the dependents, which then wait for it. */
    private List<Slot> takeDown(List<Slot> targets) {
        Role role = targets.get(0).role;
        if (role.members.stream().anyMatch(member -> member.isUp() && !targets.contains(member))) {
            return targets;
        }
        List<Slot> stopping = Scopes.withDependents(targets, dependent -> true).stream()
                .filter(slot -> slot.role.equals(role) || (slot.run != null && !slot.run.doomed))
                .toList();
        stopping.stream().filter(slot -> !slot.role.equals(role)).forEach(restarts::awaitDependencies);
        return stopping;
    }

    private void bringUp(List<Slot> slots, Reply reply) {
        List<Slot> starting = Scopes.union(slots, Scopes.waitingFor(slots));
        for (Slot slot : slots) {
            slot.owesRestart = false;
            slot.role.verdict = Hold.NONE;
        }
        restarts.restartNow(starting, reply::done);
        slots.forEach(slot -> losses.review(slot.role));
    }

    private void answer(Role role, Reply reply) {
        losses.review(role);
        reply.done();
    }

    private List<Slot> startable(String id) {
        List<Slot> targets = targets(id, true);
        for (Slot slot : targets) {
            requireCurable(slot);
            if (slot.hold.isQuarantine()) {
                throw new CommandRefusedException(
                        Reason.QUARANTINED, "Module '" + slot.id + "' is quarantined. Reset it.");
            }
        }
        Role down = targets.get(0).role.firstDependencyDown();
        if (down != null) {
            throw new CommandRefusedException(
                    Reason.DEPENDENCY_DOWN,
                    "Module '" + id + "' depends on '" + down.id() + "', which is down. Start that first.");
        }
        return targets;
    }

    private List<Slot> targets(String id, boolean startsModules) {
        List<Slot> targets = kernel.topology().find(id);
        if (targets.isEmpty()) {
            throw unknown(id);
        }
        requireRunning(kernel.facts(), startsModules);
        if (targets.get(0).leaving) {
            throw new CommandRefusedException(Reason.BUSY, "Module '" + id + "' is being removed.");
        }
        return targets;
    }

    private static void requireCurable(Slot slot) {
        if (slot.isStuck()) {
            throw stuck(slot);
        }
        if (slot.initializeFailed) {
            throw RestartRules.refusal(Reason.INITIALIZE_FAILED);
        }
    }

    static CommandRefusedException stuck(Slot slot) {
        return new CommandRefusedException(
                Reason.STOP_UNRESOLVED, "Module '" + slot.id + "' is stuck: one of its threads has not ended.");
    }

    private static List<Slot> commanded(List<Slot> slots) {
        slots.forEach(slot -> slot.commanded = true);
        return slots;
    }

    private static boolean isDown(Slot slot) {
        return slot.run == null || slot.run.doomed || slot.run.dormant;
    }
}
