package dev.engineruntime.internal.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.FailurePolicyOptions.StartupFailureBehavior;
import dev.engineruntime.ModuleFailedException;
import dev.engineruntime.internal.activation.Activations;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.activation.Walk;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.model.FailureRecord;
import dev.engineruntime.internal.model.Group;
import dev.engineruntime.internal.model.Hold;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.model.StartupProfile;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.supervision.Restarts;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One attempt to start the runtime: all modules initialize, and then all start. */
final class Startup {

    private final Kernel kernel;
    private final Activations activations;
    private final Restarts restarts;
    private final Runnable over;
    private final Map<String, StartupProfile.Step> steps = new HashMap<>();
    private final Set<Slot> failedOnce = new HashSet<>();
    private final Set<Slot> addedBefore = new HashSet<>();
    private @Nullable Walk<Slot> walk;
    private @Nullable Slot lastStarted;
    private @Nullable ModuleFailedException failure;
    private long startsBegan;
    private int unfinished = 1;
    private boolean cancelled;

    /** Tells {@code over} when it has succeeded or failed, and never if it is cancelled. */
    Startup(Kernel kernel, Activations activations, Restarts restarts, Runnable over) {
        this.kernel = kernel;
        this.activations = activations;
        this.restarts = restarts;
        this.over = over;
    }

    void begin() {
        for (Group group : kernel.topology().groups()) {
            group.forgetFailures();
        }
        for (Role role : kernel.topology().roles()) {
            role.forgetFailures();
        }
        for (Slot slot : kernel.topology().slots()) {
            slot.resetForRuntimeStart();
            if (slot.kind() == ModuleKind.DYNAMIC) {
                addedBefore.add(slot);
            }
        }
        if (kernel.facts().initializedAt() == null) {
            walk = Walk.allModules(kernel, /* reverse= */ false, this::initialize, this::initialized);
        } else {
            startModules();
        }
    }

    void cancel() {
        cancelled = true;
        if (walk != null) {
            walk.cancel();
        }
    }

    @Nullable
    ModuleFailedException failure() {
        return failure;
    }

    boolean rollsBack() {
        return kernel.settings().policy().startupFailureBehavior() == StartupFailureBehavior.FAIL_FAST;
    }

    /** Whether this failure fails the whole start. It does not if the module is optional, or another replica may yet start. */
    boolean takes(Activation activation, FailureRecord record, FailureCause cause) {
        Slot slot = activation.slot();
        failedOnce.add(slot);
        boolean carried = failure == null && mayAnotherReplicaStart(slot);
        // This start does not wait for a module that is added during it. One that cannot initialize can be removed, so
        // it must not bar every later restart.
        boolean apart = slot.kind() == ModuleKind.DYNAMIC
                && (!addedBefore.contains(slot) || activation.stage() == Activation.Stage.INITIALIZING);
        boolean retried = slot.settings().retriesDuringStartup() && activation.stage() != Activation.Stage.INITIALIZING;
        if (!slot.settings().required() || apart || !slot.kind().isAwaited() || carried || retried) {
            return false;
        }
        for (Slot member : slot.role().members()) {
            if (member.equals(slot) || member.owesRestart()) {
                member.holdDown(Hold.INCURABLE);
            }
        }
        if (failure == null) {
            failure = new ModuleFailedException(record, cause.thrown());
        }
        if (rollsBack()) {
            activations.stops().markForStop(activation);
            cancel();
            over.run();
        } else {
            requireNonNull(walk).halt();
            unfinished++;
            activations.stops().stopInReverse(List.of(slot), this::finishOne);
        }
        return true;
    }

    // Searched from the end, because the replicas that have failed are at the front.
    private boolean mayAnotherReplicaStart(Slot slot) {
        List<Slot> members = slot.role().members();
        for (int i = members.size() - 1; i >= 0; i--) {
            Slot sibling = members.get(i);
            // A retry does not count: with slow failures, there would always be one under way.
            boolean untried = !failedOnce.contains(sibling) && sibling.hold() == Hold.NONE;
            if (!sibling.equals(slot) && (sibling.isUp() || untried)) {
                return true;
            }
        }
        return false;
    }

    private void initialize(Slot slot, Runnable done) {
        if (slot.instance().isInitialized() || isManagedElsewhere(slot)) {
            done.run();
        } else {
            activations.initialize(slot, done::run);
        }
    }

    private void initialized() {
        if (failure != null) {
            finishOne();
            return;
        }
        kernel.facts().initialized(kernel.loop().instant());
        kernel.journal().note(EventType.RUNTIME_INITIALIZED, "The runtime is initialized");
        kernel.loop().post(this::startModules);
    }

    private void startModules() {
        if (!cancelled) {
            kernel.facts().beginStartingModules();
            kernel.journal().note(EventType.RUNTIME_STARTING, "The runtime is starting");
            startsBegan = kernel.loop().now();
            walk = Walk.allModules(kernel, /* reverse= */ false, this::start, this::finishOne);
        }
    }

    private void start(Slot slot, Runnable done) {
        if (isManagedElsewhere(slot)) {
            done.run();
            return;
        }
        long began = kernel.loop().now() - startsBegan;
        restarts.startWhenPossible(slot, () -> {
            steps.put(slot.id(), new StartupProfile.Step(began, kernel.loop().now() - startsBegan));
            lastStarted = slot;
            done.run();
        });
    }

    private void finishOne() {
        if (--unfinished == 0 && !cancelled) {
            Duration took = steps.isEmpty() ? Duration.ZERO : kernel.since(startsBegan);
            kernel.facts().profiled(new StartupProfile(took, Map.copyOf(steps), criticalPath()));
            over.run();
        }
    }

    private List<String> criticalPath() {
        if (steps.isEmpty()) {
            return List.of();
        }
        if (!kernel.settings().concurrent()) {
            return kernel.topology().slots().stream()
                    .map(slot -> slot.id())
                    .filter(steps::containsKey)
                    .toList();
        }
        Deque<String> path = new ArrayDeque<>();
        for (Slot slot = lastStarted; slot != null; slot = lastDependencyToStart(slot)) {
            path.addFirst(slot.id());
        }
        return List.copyOf(path);
    }

    private @Nullable Slot lastDependencyToStart(Slot slot) {
        return slot.role().dependencies().stream()
                .flatMap(role -> role.members().stream())
                .filter(member -> steps.containsKey(member.id()))
                .max(Comparator.comparingLong(
                        member -> requireNonNull(steps.get(member.id())).ended()))
                .orElse(null);
    }

    /** Whether a command or an automatic restart has already started it, planned its start or held it down. */
    private static boolean isManagedElsewhere(Slot slot) {
        return slot.activation() != null || slot.plan() != null || slot.hold() != Hold.NONE;
    }
}
