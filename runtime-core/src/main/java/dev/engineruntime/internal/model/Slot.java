package dev.engineruntime.internal.model;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleState;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.host.ModuleKind;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One module. It outlives its {@linkplain Activation activations} and its instances. Its reported state is derived, never stored. */
public final class Slot {

    public static final Comparator<Slot> DECLARED_ORDER = Comparator.comparingLong(slot -> slot.order);

    private final String id;
    private final Role role;
    private final long order;
    private final Instance instance;

    private Membership membership = Membership.PRESENT;
    private @Nullable Activation activation;
    private boolean everStarted;

    // What stands between it and its next start.
    private Hold hold = Hold.NONE;
    private @Nullable RestartPlan plan;
    private boolean awaitsDependencies;
    private @Nullable Slot quarantinedWith;
    private Set<Slot> quarantinedWithIt = Set.of();

    // Why that start will be made.
    private boolean owesRestart;
    private boolean commanded;

    private long restartCount;
    private FailureCounts failures = FailureCounts.NONE;
    private @Nullable FailureRecord lastFailure;
    private Timings timings = Timings.NONE;

    private int tallied;
    private boolean unpublished;

    Slot(String id, Role role, long order) {
        this.id = id;
        this.role = role;
        this.order = order;
        this.instance = new Instance(this, role.definition().source());
    }

    public String id() {
        return id;
    }

    public Role role() {
        return role;
    }

    public long order() {
        return order;
    }

    public ModuleSettings settings() {
        return role.settings();
    }

    public ModuleKind kind() {
        return role.definition().kind();
    }

    public Instance instance() {
        return instance;
    }

    public @Nullable Activation activation() {
        return activation;
    }

    public Hold hold() {
        return hold;
    }

    public @Nullable RestartPlan plan() {
        return plan;
    }

    public boolean awaitsDependencies() {
        return awaitsDependencies;
    }

    /** Whether its next start follows an end of its own, and so counts as a restart. */
    public boolean owesRestart() {
        return owesRestart;
    }

    /** The module whose failure took this one into quarantine, and whose reset lets it out. */
    public @Nullable Slot quarantinedWith() {
        return quarantinedWith;
    }

    public List<Slot> quarantinedWithIt() {
        return List.copyOf(quarantinedWithIt);
    }

    public long restartCount() {
        return restartCount;
    }

    public FailureCounts failures() {
        return failures;
    }

    public @Nullable FailureRecord lastFailure() {
        return lastFailure;
    }

    public Timings timings() {
        return timings;
    }

    public boolean isLeaving() {
        return membership != Membership.PRESENT;
    }

    public boolean isRemoved() {
        return membership == Membership.REMOVED;
    }

    public ModuleState state() {
        if (activation != null) {
            return activation.state(everStarted);
        }
        if (hold != Hold.NONE) {
            return hold.state();
        }
        if (plan != null && plan.isInBackoff()) {
            return ModuleState.CRASH_LOOP_BACKOFF;
        }
        if (everStarted) {
            return ModuleState.STOPPED;
        }
        return instance.isInitialized() ? ModuleState.INITIALIZED : ModuleState.CREATED;
    }

    /** Whether its dependents may start. */
    public boolean isUp() {
        return activation == null
                ? hold == Hold.COMPLETED
                : activation.isLive() || (hold == Hold.COMPLETED && !activation.isStopOver());
    }

    public boolean isReady() {
        return isUp() && (activation == null || activation.isMarkedForStop() || !activation.isUnavailable());
    }

    /** Whether it has an activation that nothing is going to stop. */
    public boolean isRunning() {
        return activation != null && !activation.isMarkedForStop();
    }

    /** Whether it runs, or will start without a command. */
    public boolean isActive() {
        return isRunning() || plan != null || awaitsDependencies;
    }

    /** Whether it is on its way down, and may still get there. */
    public boolean isStopping() {
        return activation != null && activation.isMarkedForStop() && !activation.isStopOver();
    }

    public boolean isStuck() {
        return activation != null && activation.isStuck();
    }

    public boolean isGivenUp() {
        return hold.isGivenUp() || isStuck();
    }

    public boolean isWaitingOrCompleted() {
        return awaitsDependencies || hold == Hold.COMPLETED;
    }

    // Activations.

    /** Begins a start attempt, and says whether it is a restart after an end of the module's own. */
    public boolean beginAttempt() {
        boolean restart = owesRestart;
        owesRestart = false;
        everStarted = true;
        restartCount += restart ? 1 : 0;
        changed();
        return restart;
    }

    public Activation openInitialization(long now, AfterStart waiter) {
        instance.initializing();
        return open(new Activation(this, Activation.Stage.INITIALIZING, Activation.Reason.ORDINARY, now, waiter));
    }

    public Activation openStart(long now, boolean restart, AfterStart waiter) {
        Activation.Reason reason = Activation.Reason.of(restart, commanded);
        commanded = false;
        return open(new Activation(this, Activation.Stage.STARTING, reason, now, waiter));
    }

    /** An activation with no hook, for the stop of an object that has to be closed although it does not run. */
    public Activation openForClosing(long now) {
        return open(new Activation(this, Activation.Stage.INITIALIZING, Activation.Reason.ORDINARY, now, null));
    }

    /** Counts a failure. One in a clean-up does not hide the failure that led to it. */
    public FailureRecord recordFailure(EngineFailure.Phase phase, FailureCause cause, Instant at) {
        FailureRecord failure = new FailureRecord(
                phase, cause.kind(), id, instance.version(), cause.exceptionType(), cause.message(), at);
        failures = failures.plus(cause.kind());
        if (phase != EngineFailure.Phase.STOP || activation == null || !activation.hasFailed()) {
            lastFailure = failure;
        }
        if (phase == EngineFailure.Phase.INITIALIZE) {
            instance.initializationFailed();
        }
        changed();
        return failure;
    }

    // What leads to its next start, or keeps it down.

    /** Its next start counts as a restart. */
    public void oweRestart() {
        owesRestart = true;
    }

    /** Its next start is a command's, and does not count as a restart. */
    public void waiveRestart() {
        owesRestart = false;
    }

    /** Marks its next start as an operator's, which also starts adopted work that the application had left off. */
    public void nameInCommand() {
        commanded = true;
    }

    /** Cancels its pending start: it leaves its restart plan, and no longer waits for dependencies. */
    public void withdraw() {
        if (plan != null || awaitsDependencies) {
            if (plan != null) {
                plan.memberLeft();
            }
            plan = null;
            awaitsDependencies = false;
            changed();
        }
    }

    public void awaitDependencies() {
        withdraw();
        awaitsDependencies = true;
        changed();
    }

    /** Prevents its next start. If it runs, the caller must stop it. */
    public void holdDown(Hold newHold) {
        withdraw();
        setHold(newHold);
        owesRestart = false;
        commanded = false;
        if (newHold != Hold.COMPLETED) {
            role.breakHealthyStretch(this);
        }
        // It stays down, so it can never be healthy for long enough to reset its group's count of restarts. Reset that
        // now.
        if (newHold.isByOperator() || newHold == Hold.INCURABLE) {
            role.endGroupRestarts();
        }
    }

    /** Notes whose failure has put it under its present hold. */
    public void heldDownWith(Slot failed) {
        TransitionCheck.require(
                hold.isGivenUp() && quarantinedWith == null && !equals(failed), this, "be held with another");
        quarantinedWith = failed;
        if (failed.quarantinedWithIt.isEmpty()) {
            failed.quarantinedWithIt = new LinkedHashSet<>();
        }
        failed.quarantinedWithIt.add(this);
    }

    /** Lets it start again with its dependencies, because its whole group restarts. */
    public void releaseForGroupRestart() {
        TransitionCheck.require(
                hold == Hold.LIMIT_CROSSED || hold == Hold.BUDGET_CROSSED, this, "be released by its group");
        setHold(Hold.NONE);
        awaitDependencies();
    }

    /** A start of the whole runtime lifts every hold but an operator's, and that of a failed {@code initialize}. */
    public void resetForRuntimeStart() {
        owesRestart = false;
        setHold(hold.isByOperator() ? hold : instance.failedToInitialize() ? Hold.INCURABLE : Hold.NONE);
    }

    public void beginLeaving() {
        TransitionCheck.require(membership == Membership.PRESENT, this, "leave twice");
        membership = Membership.LEAVING;
        holdDown(Hold.OPERATOR_STOPPED);
    }

    /** Its stop has left it stuck, so it cannot be removed. */
    public void cancelLeaving() {
        TransitionCheck.require(membership == Membership.LEAVING, this, "stay without leaving");
        membership = Membership.PRESENT;
    }

    void removed() {
        TransitionCheck.require(activation == null, this, "be removed while it has a run");
        membership = Membership.REMOVED;
        changed();
    }

    void join(RestartPlan newPlan) {
        withdraw();
        plan = newPlan;
        setHold(Hold.NONE);
    }

    void timed(Timings latest) {
        timings = latest;
    }

    void closeActivation(Activation over) {
        TransitionCheck.require(over.equals(activation), this, "close a run that is not its present one");
        activation = null;
        changed();
    }

    /** Every transition that readers or the role's tallies could see ends here. */
    void changed() {
        int bits = MemberCondition.bitsOf(this);
        if (bits != tallied) {
            role.recount(tallied, bits);
            tallied = bits;
        }
        if (!unpublished) {
            unpublished = true;
            role.changes().slotChanged(this);
        }
    }

    void published() {
        unpublished = false;
    }

    private Activation open(Activation opened) {
        TransitionCheck.require(activation == null, this, "have two runs");
        activation = opened;
        role.changes().activationOpened();
        changed();
        return opened;
    }

    private void setHold(Hold newHold) {
        hold = newHold;
        if (quarantinedWith != null) {
            quarantinedWith.quarantinedWithIt.remove(this);
            quarantinedWith = null;
        }
        changed();
    }

    @Override
    public String toString() {
        return "Module '" + id + "'";
    }

    private enum Membership {
        PRESENT,
        LEAVING,
        REMOVED
    }
}
