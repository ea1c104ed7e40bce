package dev.engineruntime.internal.supervision;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.CommandRefusedException.Reason;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.activation.Reply;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Hold;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.RuntimeFacts;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.report.RestartRules;
import dev.engineruntime.internal.text.Spelling;
import dev.engineruntime.internal.text.Text;
import java.util.List;
import java.util.stream.Stream;

/** An operator's commands on one module or role. Each takes its modules out of any pending automatic restart. */
public final class ModuleCommands {

    private final Kernel kernel;
    private final Restarts restarts;
    private final RestartPlanner planner;
    private final LostModules lostModules;

    public ModuleCommands(Kernel kernel, Restarts restarts, RestartPlanner planner, LostModules lostModules) {
        this.kernel = kernel;
        this.restarts = restarts;
        this.planner = planner;
        this.lostModules = lostModules;
    }

    public static CommandRefusedException unknown(String id) {
        return unknown(id, Stream.empty());
    }

    /** Configuration ignores case and dashes in an id. A command does not, because two dynamic ids may differ only in those. */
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
        if (facts.isClosed() || facts.isBusy()) {
            throw RestartRules.refusal(facts.isClosed() ? Reason.CLOSED : Reason.BUSY);
        }
        // After a failed start, starting the modules one by one would be a way around the restart rules.
        if (!facts.isSupervising() || (startsModules && facts.isCaptured())) {
            throw RestartRules.refusal(Reason.NOT_RUNNING);
        }
    }

    public void stop(String id, Reply reply) {
        List<Slot> targets = targets(id, /* startsModules= */ false);
        Role role = targets.get(0).role();
        boolean always = role.settings().restart() == RestartPolicy.ALWAYS;
        List<Slot> returning = always ? targets.stream().filter(Slot::isActive).toList() : List.of();
        role.endStreak();
        List<Slot> stopping = takeDown(targets);
        for (Slot slot : targets) {
            // Only a quarantine holds an "always" module down. One that was given up on stays as it is.
            if (slot.hold().isQuarantine()) {
                slot.holdDown(Hold.OPERATOR_QUARANTINED);
            } else if (!always || slot.isActive()) {
                slot.holdDown(Hold.OPERATOR_STOPPED);
            }
        }
        restarts.stopAndLetReturn(stopping, returning, planner.backoff(role, 1), () -> answer(role, reply));
    }

    public void quarantine(String id, Reply reply) {
        List<Slot> targets = targets(id, /* startsModules= */ false);
        List<Slot> stopping = takeDown(targets);
        for (Slot slot : targets) {
            slot.holdDown(Hold.OPERATOR_QUARANTINED);
            kernel.journal()
                    .note(EventType.QUARANTINED, slot.id(), "Module '" + slot.id() + "' is quarantined by a command")
                    .quietIf(true);
        }
        restarts.stop(stopping, () -> answer(targets.get(0).role(), reply));
    }

    public void start(String id, Reply reply) {
        List<Slot> targets = startable(id);
        bringUp(commanded(targets.stream().filter(ModuleCommands::isDown).toList()), reply);
    }

    public void restart(String id, Reply reply) {
        List<Slot> targets = startable(id);
        bringUp(Scopes.union(commanded(targets), takeDown(targets)), reply);
    }

    /** Answers whether the job may run now. One that is stopped may: that is how to run a paused job once. */
    public void permitTrigger(String id, Reply reply) {
        for (Slot slot : targets(id, /* startsModules= */ true)) {
            if (slot.isStuck()) {
                throw new CommandRefusedException(Reason.ALREADY_RUNNING, "A run of '" + id + "' is stuck.");
            }
            requireUnquarantined(slot);
        }
        reply.done();
    }

    public void reset(String id, Reply reply) {
        List<Slot> targets = targets(id, /* startsModules= */ true);
        targets.forEach(ModuleCommands::requireCurable);
        List<Slot> quarantinedWith = targets.stream()
                .flatMap(target -> target.quarantinedWithIt().stream())
                .filter(slot -> !slot.isStuck() && !slot.instance().failedToInitialize())
                .toList();
        Role role = targets.get(0).role();
        if (role.crossedLimit() != Hold.NONE) {
            for (Group group = role.group(); group != null; group = group.parent()) {
                group.forgetFailures();
            }
        }
        role.forgetFailures();
        role.endGroupRestarts();
        commanded(targets.stream().filter(ModuleCommands::isDown).toList());
        bringUp(
                Scopes.union(targets, quarantinedWith).stream()
                        .filter(ModuleCommands::isDown)
                        .toList(),
                reply);
    }

    /** The modules to stop: the targets and, if their role goes down, the dependents, which then wait for it. */
    private List<Slot> takeDown(List<Slot> targets) {
        Role role = targets.get(0).role();
        boolean oneOfSeveral = targets.size() < role.members().size();
        if (oneOfSeveral && role.members().stream().anyMatch(member -> member.isUp() && !targets.contains(member))) {
            return targets;
        }
        List<Slot> stopping = Scopes.withDependents(targets, dependent -> true).stream()
                .filter(slot -> slot.role().equals(role) || slot.isRunning())
                .toList();
        stopping.stream().filter(slot -> !slot.role().equals(role)).forEach(Slot::awaitDependencies);
        return stopping;
    }

    private void bringUp(List<Slot> slots, Reply reply) {
        List<Slot> starting = Scopes.union(slots, Scopes.waitingFor(slots));
        for (Slot slot : slots) {
            slot.waiveRestart();
            slot.role().liftCrossedLimit();
        }
        restarts.restartNow(starting, reply);
        slots.forEach(slot -> lostModules.review(slot.role()));
    }

    private void answer(Role role, Reply reply) {
        lostModules.review(role);
        reply.done();
    }

    private List<Slot> startable(String id) {
        List<Slot> targets = targets(id, /* startsModules= */ true);
        for (Slot slot : targets) {
            requireCurable(slot);
            requireUnquarantined(slot);
        }
        Role down = targets.get(0).role().firstDependencyDown();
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
        if (targets.get(0).isLeaving()) {
            throw new CommandRefusedException(Reason.BUSY, "Module '" + id + "' is being removed.");
        }
        return targets;
    }

    private static void requireUnquarantined(Slot slot) {
        if (slot.hold().isQuarantine()) {
            throw new CommandRefusedException(
                    Reason.QUARANTINED, "Module '" + slot.id() + "' is quarantined. Reset it.");
        }
    }

    private static void requireCurable(Slot slot) {
        if (slot.isStuck()) {
            throw stuck(slot);
        }
        if (slot.instance().failedToInitialize()) {
            throw RestartRules.refusal(Reason.INITIALIZE_FAILED);
        }
    }

    static CommandRefusedException stuck(Slot slot) {
        return new CommandRefusedException(
                Reason.STOP_UNRESOLVED, "Module '" + slot.id() + "' is stuck: one of its threads has not ended.");
    }

    private static List<Slot> commanded(List<Slot> slots) {
        slots.forEach(Slot::nameInCommand);
        return slots;
    }

    private static boolean isDown(Slot slot) {
        Activation activation = slot.activation();
        return activation == null || activation.isMarkedForStop() || activation.isOff();
    }
}
